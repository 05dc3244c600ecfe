//! SMT-LIB's words, and the functions that an export may come with.

use logic::{Def, Form, Op, Term};

use crate::Format;
use crate::shared::lowering::well_founded;
use crate::shared::module::Target;

pub const TARGET: Target = Target { format: Format::Smtlib, reserved: RESERVED, helpers: HELPERS, adapt: unfoldable };

/// Z3 unfolds a recursive call under `and` or `or` whatever the other operands are, and stops only at an `ite`.
fn unfoldable(def: &Def, body: Term) -> Term {
    if !def.is_recursive() {
        return body;
    }
    let recurs = |e: &Term| e.any(&|part| matches!(part.form(), Form::Call(callee, _) if callee.is_recursive()));
    well_founded(def, body).rewritten(&mut |e| match e.form() {
        Form::Apply(op @ (Op::And | Op::Or), [earlier @ .., last]) if recurs(&e) => {
            earlier.iter().rfold(last.clone(), |later, part| match op {
                Op::And => part.choose(later, Term::bool(false)),
                _ => part.choose(Term::bool(true), later),
            })
        }
        Form::Apply(Op::Implies, [test, then]) if recurs(then) => test.choose(then, Term::bool(true)),
        _ => e,
    })
}

/// The standard's words, and the symbols that Z3 and cvc5 add under the logic `ALL`.
const RESERVED: &str = "BINARY DECIMAL HEXADECIMAL NUMERAL STRING as assert echo exists exit forall lambda let match par \
    pop push reset include simplify true false not and or xor implies iff distinct ite if equals equiv div mod rem abs \
    divisible to_real to_int is_int select store const default map eqrange union intersection difference complement subset \
    insert head tail nil cons is update tuple concat extract repeat rotate_left rotate_right zero_extend sign_extend \
    bvadd bvand bvashr bvcomp bvlshr bvmul bvnand bvneg bvnor bvnot bvor bvredand bvredor bvsdiv bvsge bvsgt bvshl bvsle \
    bvslt bvsmod bvsrem bvsub bvudiv bvuge bvugt bvule bvult bvurem bvxnor bvxor bv# bv2nat bv2int int2bv nat2bv mkbv iand \
    exp sin cos tan csc sec cot asin acos atan arcsin arccos arctan arccsc arcsec arccot sinh cosh tanh asinh acosh atanh \
    sqrt pi euler fp to_fp NaN RNE RNA RTP RTN RTZ sep pto wand emp bag char witness pbeq pbge pble \
    arctan2 atan2 choice div0 div_total ln mod0 mod_total piand rem0 bvite bvnego bvsaddo bvsdivo bvsmulo bvssubo \
    bvuaddo bvumulo bvusubo int_to_bv sbv_to_int ubv_to_int roundNearestTiesToAway roundNearestTiesToEven \
    roundTowardNegative roundTowardPositive roundTowardZero \
    Array Bool Int Real String Seq Set List min max sum count perm";

const HELPERS: &[(&str, &str)] = &[
    ("min", "(define-fun $min ((x Int) (y Int)) Int\n  (ite (< x y) x y))\n"),
    ("max", "(define-fun $max ((x Int) (y Int)) Int\n  (ite (< x y) y x))\n"),
    (
        "sum",
        "(define-fun-rec $sum ((a (Array Int Int)) (n Int)) Int\n  \
         (ite (<= n 0) 0 (+ ($sum a (- n 1)) (select a (- n 1)))))\n",
    ),
    (
        "count",
        "(define-fun-rec $count ((a (Array Int Int)) (n Int) (v Int)) Int\n  \
         (ite (<= n 0) 0 (+ ($count a (- n 1) v) (ite (= (select a (- n 1)) v) 1 0))))\n",
    ),
    (
        "perm",
        "(define-fun $perm ((a (Array Int Int)) (m Int) (b (Array Int Int)) (n Int)) Bool\n  \
         (and (= m n)\n       \
         (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (= ($count a n (select a i)) ($count b n (select a i)))))))\n",
    ),
    (
        "cells",
        "(define-fun-rec $cells ((a (Array Int Int)) (n Int)) (Seq Int)\n  \
         (ite (<= n 0) (as seq.empty (Seq Int)) (seq.++ ($cells a (- n 1)) (seq.unit (select a (- n 1))))))\n",
    ),
];
