//! `define-fun`s in standard SMT-LIB 2.6. Array sizes and first values are named as `language::smtlib` reads them.

use std::collections::BTreeSet;

use super::infix::{helpers, unbounded};
use super::module::Module;
use super::names::Names;
use super::statement::{TEXT_AS_CODES, checks, header};
use crate::language::{Arith, Expr, Relation, Sort, Theory, Var};

/// The standard's words, and the symbols that Z3 and cvc5 add under the logic `ALL`.
const RESERVED: &str = "BINARY DECIMAL HEXADECIMAL NUMERAL STRING as assert echo exists exit forall lambda let match par \
    pop push reset include simplify true false not and or xor implies iff distinct ite if equals equiv div mod rem abs \
    divisible to_real to_int is_int select store const default map eqrange union intersection difference complement subset \
    insert head tail nil cons is update tuple concat extract repeat rotate_left rotate_right zero_extend sign_extend \
    bvadd bvand bvashr bvcomp bvlshr bvmul bvnand bvneg bvnor bvnot bvor bvredand bvredor bvsdiv bvsge bvsgt bvshl bvsle \
    bvslt bvsmod bvsrem bvsub bvudiv bvuge bvugt bvule bvult bvurem bvxnor bvxor bv# bv2nat bv2int int2bv nat2bv mkbv iand \
    exp sin cos tan csc sec cot asin acos atan arcsin arccos arctan arccsc arcsec arccot sinh cosh tanh asinh acosh atanh \
    sqrt pi euler fp to_fp NaN RNE RNA RTP RTN RTZ sep pto wand emp bag char witness pbeq pbge pble \
    Array Bool Int Real String Seq Set List min max sum count perm";

const HELPERS: [(&str, &str); 5] = [
    ("min", "(define-fun min ((x Int) (y Int)) Int\n  (ite (< x y) x y))\n"),
    ("max", "(define-fun max ((x Int) (y Int)) Int\n  (ite (< x y) y x))\n"),
    (
        "sum",
        "(define-fun-rec sum ((a (Array Int Int)) (n Int)) Int\n  \
         (ite (<= n 0) 0 (+ (sum a (- n 1)) (select a (- n 1)))))\n",
    ),
    (
        "count",
        "(define-fun-rec count ((a (Array Int Int)) (n Int) (v Int)) Int\n  \
         (ite (<= n 0) 0 (+ (count a (- n 1) v) (ite (= (select a (- n 1)) v) 1 0))))\n",
    ),
    (
        "perm",
        "(define-fun perm ((a (Array Int Int)) (m Int) (b (Array Int Int)) (n Int)) Bool\n  \
         (and (= m n)\n       \
         (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (= (count a n (select a i)) (count b n (select a i)))))))\n",
    ),
];

/// A form longer than this gets a line for each argument.
const WIDTH: usize = 90;

pub fn export(theory: &Theory) -> String {
    let checks = checks(theory);
    let mut names = Names::ascii(RESERVED);
    let exported: Vec<_> = checks.iter().map(|check| names.claim(&check.name)).collect();
    let mut module = Module::new(theory, names);
    module.text_as_codes = true;
    let mut smtlib = Smtlib::default();
    let mut functions = Vec::new();
    for (check, name) in checks.iter().zip(&exported) {
        let mut scope = module.scope(&check.parameters, |var| var.name.to_string());
        // The first and final values of an array share one size, so nothing need say that it is kept.
        let is_trivial = |e: &&Expr| {
            matches!(e, Expr::Compare(Relation::Eq, x, y)
            if matches!((&**x, &**y), (Expr::Size(a), Expr::Size(b)) if a.name == b.name))
        };
        let formula = Expr::and(check.formula.conjuncts().iter().filter(|e| !is_trivial(e)).cloned());
        let formula = module.renamed(&formula, &mut scope);
        functions.push(format!("; {}\n{}", check.summary, smtlib.function(name, &scope.parameters, &formula)));
    }
    let defs = module.definitions.iter().map(|definition| &definition.def);
    let mut items: Vec<String> = defs.map(|def| smtlib.function(&def.name, &def.parameters, &def.body)).collect();
    items.splice(0..0, helpers(&HELPERS, &smtlib.used).into_iter().map(String::from));
    let notes = [
        (theory.has_arrays(), "An array `a` comes with `a.size`, which the caller must keep at 0 or more."),
        (theory.inputs().iter().any(|var| var.old), "`x.old` is the first value of `x`."),
        (theory.slots().iter().any(|var| var.sort.is_text()), TEXT_AS_CODES),
    ];
    let notes: Vec<&str> = notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| *note).collect();
    format!("{}\n(set-logic ALL)\n\n{}", header(theory, ";", &notes), [items, functions].concat().join("\n"))
}

#[derive(Default)]
struct Smtlib {
    used: BTreeSet<&'static str>,
}

fn symbol(var: &Var) -> String {
    format!("{}{}", var.name, if var.old { ".old" } else { "" })
}

fn size(array: &Var) -> String {
    format!("{}.size", array.name)
}

fn sort_name(sort: Sort) -> &'static str {
    match sort.plain() {
        Sort::Bool => "Bool",
        Sort::Array => "(Array Int Int)",
        _ => "Int",
    }
}

fn form(head: &str, arguments: &[String]) -> String {
    let flat = arguments.join(" ");
    match arguments {
        [] => head.into(),
        _ if head.len() + flat.len() <= WIDTH && !flat.contains('\n') => format!("({head} {flat})"),
        _ => format!("({head}\n  {})", arguments.join("\n").replace('\n', "\n  ")),
    }
}

impl Smtlib {
    fn function(&mut self, name: &str, parameters: &[Var], body: &Expr) -> String {
        let mut declared = Vec::new();
        for (at, var) in parameters.iter().enumerate() {
            declared.push(format!("({} {})", symbol(var), sort_name(var.sort)));
            if var.sort.is_array() && parameters[..at].iter().all(|earlier| earlier.name != var.name) {
                declared.push(format!("({} Int)", size(var)));
            }
        }
        let (declared, sort) = (declared.join(" "), sort_name(body.sort()));
        format!("(define-fun {name} ({declared}) {sort}\n  {})\n", self.term(body).replace('\n', "\n  "))
    }

    fn term(&mut self, e: &Expr) -> String {
        let whole = |array: &Var| format!("{} {}", symbol(array), size(array));
        let (head, arrays) = match e {
            Expr::Int(n) if n.is_negative() => return format!("(- {})", n.abs()),
            Expr::Int(_) | Expr::Bool(_) | Expr::Local(_) => return e.to_string(),
            Expr::Char(c) => return (*c as u32).to_string(),
            Expr::Var(var) if var.sort.is_array() => return whole(var),
            Expr::Var(var) => return symbol(var),
            Expr::Size(array) => return size(array),
            Expr::Quantified(q) => {
                let (names, body) = unbounded(q);
                let names: Vec<String> = names.iter().map(|name| format!("({name} Int)")).collect();
                return form(&format!("{} ({})", q.kind.keyword(), names.join(" ")), &[self.term(&body)]);
            }
            Expr::Call(def, given) => return form(&def.name, &given.iter().map(|e| self.term(e)).collect::<Vec<_>>()),
            Expr::Cell(array, _) => ("select", vec![symbol(array)]),
            Expr::Sum(array) => ("sum", vec![whole(array)]),
            Expr::Count(array, _) => ("count", vec![whole(array)]),
            Expr::Perm(a, b) => {
                self.used.insert("count");
                ("perm", vec![whole(a), whole(b)])
            }
            Expr::Neg(_) => ("-", vec![]),
            Expr::Abs(_) => ("abs", vec![]),
            Expr::Arith(operator, ..) => (arithmetic(*operator), vec![]),
            Expr::Compare(Relation::Eq, ..) | Expr::Iff(..) => ("=", vec![]),
            Expr::Compare(Relation::Ne, ..) => ("distinct", vec![]),
            Expr::Compare(relation, ..) => (relation.symbol(), vec![]),
            Expr::Not(_) => ("not", vec![]),
            Expr::And(_) => ("and", vec![]),
            Expr::Or(_) => ("or", vec![]),
            Expr::Implies(..) => ("=>", vec![]),
            Expr::If(..) => ("ite", vec![]),
        };
        self.used.insert(head);
        form(head, &arrays.into_iter().chain(e.children().into_iter().map(|part| self.term(part))).collect::<Vec<_>>())
    }
}

fn arithmetic(operator: Arith) -> &'static str {
    match operator {
        Arith::Add => "+",
        Arith::Sub => "-",
        Arith::Mul => "*",
        Arith::Div => "div",
        Arith::Mod => "mod",
        Arith::Min => "min",
        Arith::Max => "max",
    }
}
