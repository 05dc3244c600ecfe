//! What a formula says of one term, as words that follow "is" or "are": "even", "at most m", "between 1 and 9".

use logic::{Form, Op, Relation, Sort, Term};

use super::nouns::{Noun, Reach, filled};

/// Words with a `{}` for each object.
pub struct Quality {
    words: &'static str,
    objects: Vec<Term>,
}

const EQUAL: &str = "equal to {}";
const DIFFERENT: &str = "different from {}";

impl Quality {
    /// The subject of `atom`, and what it says of that.
    pub fn of_atom(atom: &Term) -> Option<(Term, Quality)> {
        let inner = atom.operands(Op::Not).map_or(atom, |inner| &inner[0]);
        let subject = match inner.form() {
            Form::Apply(Op::Compare(relation), [x, y]) if is_about_second(x, relation, y) => y,
            Form::Apply(Op::Compare(_) | Op::Member | Op::Perm | Op::Subset | Op::ProperSubset, [x, _]) => x,
            Form::Call(..) => return None,
            _ => inner,
        };
        let part = subject.operands(Op::Mod).or(subject.operands(Op::Size)).map(|operands| &operands[0]);
        part.into_iter().chain([subject]).find_map(|subject| Some((subject.clone(), Quality::of(subject, atom)?)))
    }

    fn of(subject: &Term, atom: &Term) -> Option<Quality> {
        let (atom, truth) = atom.operands(Op::Not).map_or((atom, true), |inner| (&inner[0], false));
        let either = |yes, no, objects: &[&Term]| Some(Quality::new(if truth { yes } else { no }, objects));
        match atom.form() {
            _ if atom == subject => either("true", "false", &[]),
            Form::Apply(Op::Compare(relation), [x, y]) if truth => Quality::compared(subject, x, relation, y)
                .or_else(|| Quality::compared(subject, y, relation.mirrored(), x)),
            Form::Apply(op, [x, y]) if x == subject => match (op, y.operands(Op::Keys)) {
                (Op::Member, Some([map])) => either("among the keys of {}", "not among the keys of {}", &[map]),
                (Op::Member, _) if y.sort().is_string() && y.value().is_some() => {
                    either("among the characters {}", "not among the characters {}", &[y])
                }
                (Op::Member, _) => either("in {}", "not in {}", &[y]),
                (Op::Perm, _) => either("a rearrangement of {}", "not a rearrangement of {}", &[y]),
                (Op::Subset, _) if matches!(y.sort(), Sort::Multiset(_)) => {
                    either("a sub-multiset of {}", "not a sub-multiset of {}", &[y])
                }
                (Op::ProperSubset, _) if matches!(y.sort(), Sort::Multiset(_)) => {
                    either("a proper sub-multiset of {}", "not a proper sub-multiset of {}", &[y])
                }
                (Op::Subset, _) => either("a subset of {}", "not a subset of {}", &[y]),
                (Op::ProperSubset, _) => either("a proper subset of {}", "not a proper subset of {}", &[y]),
                _ => None,
            },
            _ => None,
        }
    }

    fn compared(subject: &Term, x: &Term, relation: Relation, y: &Term) -> Option<Quality> {
        use Relation::{Eq, Ge, Gt, Le, Lt, Ne};
        let number = [0, 1].into_iter().find(|n| y.is_int(*n));
        let is_empty = y.sort().is_collection() && y.value().is_some_and(|value| value.cells().is_empty());
        let plain = |words| Some(Quality::new(words, &[]));
        match (x.form(), relation, number) {
            _ if x == subject => match relation {
                Eq if is_empty => plain("empty"),
                Ne if is_empty => plain("not empty"),
                Gt if y.is_int(0) => plain("positive"),
                Lt if y.is_int(0) => plain("negative"),
                Eq => Some(Quality::new(EQUAL, &[y])),
                Ne => Some(Quality::new(DIFFERENT, &[y])),
                Lt => Some(Quality::new("less than {}", &[y])),
                Le => Some(Quality::new("at most {}", &[y])),
                Gt => Some(Quality::new("greater than {}", &[y])),
                Ge => Some(Quality::new("at least {}", &[y])),
            },
            (Form::Apply(_, [first, ..]), ..) if first != subject => None,
            (Form::Apply(Op::Size, _), Eq | Le, Some(0)) | (Form::Apply(Op::Size, _), Lt, Some(1)) => plain("empty"),
            (Form::Apply(Op::Size, _), Ne | Gt, Some(0)) | (Form::Apply(Op::Size, _), Ge, Some(1)) => {
                plain("not empty")
            }
            (Form::Apply(Op::Mod, [_, two]), Eq | Ne, Some(rest)) if two.is_int(2) => {
                plain(if (relation == Eq) == (rest == 0) { "even" } else { "odd" })
            }
            (Form::Apply(Op::Mod, [_, by]), Eq, Some(0)) => Some(Quality::new("divisible by {}", &[by])),
            (Form::Apply(Op::Mod, [_, by]), Ne, Some(0)) => Some(Quality::new("not divisible by {}", &[by])),
            _ => None,
        }
    }

    fn new(words: &'static str, objects: &[&Term]) -> Quality {
        Quality { words, objects: objects.iter().map(|object| (*object).clone()).collect() }
    }

    /// The one quality that says the same as `self` and `next` together.
    fn joined(&self, next: &Quality) -> Option<Quality> {
        let ([low], [high]) = (&self.objects[..], &next.objects[..]) else { return None };
        match (self.words, next.words, high.operands(Op::Size)) {
            ("at least {}", "less than {}", Some([array])) if low.is_int(0) && array.sort().is_array() => {
                Some(Quality::new("a position in {}", &[array]))
            }
            ("at least {}", "at most {}", _) => Some(Quality::new("between {} and {} inclusive", &[low, high])),
            _ => None,
        }
    }

    /// The words that follow "is" after a singular subject, where equality needs none: "r is 3".
    pub fn after_is(&self) -> Noun {
        match self.words {
            EQUAL => super::nouns::noun(&self.objects[0]),
            DIFFERENT => filled("not {}", &self.objects),
            words => filled(words, &self.objects),
        }
    }
}

/// Whether `y` makes the better subject: `0 < x` is about `x`, and `sum(a) == r` about `r`.
fn is_about_second(x: &Term, relation: Relation, y: &Term) -> bool {
    x.value().is_some() && y.value().is_none() || relation == Relation::Eq && x.fold().is_some() && y.var().is_some()
}

/// Qualities that all hold, or of which one does.
pub struct Property {
    qualities: Vec<Quality>,
    all_hold: bool,
}

impl Property {
    /// What `formula` says of `subject`, if it speaks of nothing else that passes `varies`.
    pub fn of(subject: &Term, formula: &Term, varies: &dyn Fn(&Term) -> bool) -> Option<Property> {
        let all_hold = formula.op() != Some(Op::Or);
        let mut qualities: Vec<Quality> = Vec::new();
        for atom in if all_hold { formula.conjuncts() } else { formula.disjuncts() } {
            let quality = Quality::of(subject, atom).filter(|quality| !quality.objects.iter().any(varies))?;
            let joined = qualities.last().filter(|_| all_hold).and_then(|last| last.joined(&quality));
            qualities.truncate(qualities.len() - usize::from(joined.is_some()));
            qualities.push(joined.unwrap_or(quality));
        }
        (!qualities.is_empty()).then_some(Property { qualities, all_hold })
    }

    /// The `x` of "equal to x".
    pub fn value(&self) -> Option<&Term> {
        self.only(EQUAL)
    }

    /// The `x` of "different from x".
    pub fn excluded(&self) -> Option<&Term> {
        self.only(DIFFERENT)
    }

    /// The `x` of "at most x", say.
    pub fn only(&self, words: &str) -> Option<&Term> {
        if let [only] = &self.qualities[..] { only.objects.first().filter(|_| only.words == words) } else { None }
    }

    /// The words that follow "is".
    pub fn singular(&self) -> Noun {
        self.listed(Quality::after_is)
    }

    /// The words that follow "that is" or "that are".
    pub fn relative(&self) -> Noun {
        self.listed(|quality| filled(quality.words, &quality.objects))
    }

    fn listed(&self, words: impl Fn(&Quality) -> Noun) -> Noun {
        if let [only] = &self.qualities[..] {
            return words(only);
        }
        // In "not x or y", the `not` would seem to reach over both.
        let is_denied = |quality: &Quality| quality.words == DIFFERENT;
        let part = |(at, quality): (usize, &Quality)| match at + 1 < self.qualities.len() {
            true if quality.words.starts_with("not ") => format!("({})", words(quality).text),
            _ if self.qualities.iter().any(is_denied) => filled(quality.words, &quality.objects).text,
            _ => words(quality).within(Reach::Phrase),
        };
        let parts: Vec<String> = self.qualities.iter().enumerate().map(part).collect();
        Noun::new(Reach::Open, parts.join(if self.all_hold { " and " } else { " or " }))
    }

    pub fn is_simple(&self) -> bool {
        self.qualities.len() == 1
    }
}
