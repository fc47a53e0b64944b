use super::*;
use crate::case::limits;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::{E, FRAC_PI_2, LN_2};

fn value(text: &str) -> f64 {
    Expression::number(text, 3).unwrap().at([2.0, 3.0, -4.0])
}

#[test]
fn arithmetic_binds_as_on_paper() {
    for (text, expected) in [
        ("1 + x*y", 7.0),
        ("x - y - z", 3.0),
        ("12/x/y", 2.0),
        ("-x^2", -4.0),
        ("x^y^2", 512.0),
        ("X**-1", 0.5),
        ("1.5E+2 - .5 + 2e-1*5", 150.5),
        ("x*e", 2.0 * E),
        ("hypot(y, z) + max(x, y) - min(x, z)", 12.0),
        ("mod(z, y) + sign(z) + floor(2.5)", 3.0),
        ("atan2(y, 0)", FRAC_PI_2),
        ("log(x)", LN_2),
        ("sin(π/2) − 3", -2.0),
        ("10*(x < y)", 10.0),
        ("if(z > 0, sqrt(z), 7)", 7.0),
        ("1 < x <= 2 < y", 1.0),
        ("1 < y < x", 0.0),
        ("x > 0 or y > 5 and z > 0", 1.0),
        ("not x > 0 || !(y < 5)", 0.0),
        ("z > 0 and log(z) < 1", 0.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn nothing_hides_a_nan() {
    for text in ["max(sqrt(z), 1)", "sqrt(z) < 1", "not log(z) > 0", "sqrt(z)^0"] {
        assert!(value(text).is_nan(), "{text}");
    }
}

#[test]
fn a_slip_is_explained() {
    for (text, words) in [
        ("sqr(x) < 1", "Did you mean `sqrt`?"),
        ("2x < 1", "operator is missing before `x < 1`"),
        ("x < 0,5", "decimal point"),
        ("x == 1", "Compare with < or >"),
        ("z < 1", "2D case has no `z`"),
        ("(x < 1", "never closed"),
        ("x <", "missing at the end"),
        ("min(x) < 1", "has 1 values and takes 2"),
        ("x - 0.5", "where a condition must"),
        ("x and y < 1", "where a condition must"),
        ("x < 1.2.3", "not a finite number"),
    ] {
        let message = Expression::condition(text, 2).unwrap_err();
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn the_limits_hold_and_keep_within_the_stack() {
    let terms = limits::EXPRESSION_BYTES / 2;
    let longest = Expression::number(&vec!["x"; terms].join("+"), 1).unwrap();
    assert_eq!(longest.clone().at([1.0; 3]), terms as f64);
    assert_eq!(longest.over([Range::point(1.0); 3]), Range::point(terms as f64));
    assert!(
        Expression::number(&vec!["x"; terms + 1].join("+"), 1).unwrap_err().contains("at most")
    );
    for opener in ["(", "-", "x^", "sin(", "!"] {
        let message = Expression::number(&(opener.repeat(1000) + "x"), 1).unwrap_err();
        assert!(message.contains("nest more than 64"), "{message}");
    }
}

fn any_expression() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["x", "y", "2", "3", "0.5", "(-1)", "(-2)"])
        .prop_map(String::from);
    leaf.prop_recursive(3, 12, 2, |inner| {
        let unary =
            prop::sample::select(functions::UNARY.iter().map(|f| f.name).collect::<Vec<_>>());
        let binary =
            prop::sample::select(functions::BINARY.iter().map(|f| f.name).collect::<Vec<_>>());
        let operator = prop::sample::select(vec!["+", "-", "*", "/", "^", "<", ">="]);
        let pair = (inner.clone(), inner.clone());
        prop_oneof![
            (unary, inner).prop_map(|(name, a)| format!("{name}({a})")),
            (binary, pair.clone()).prop_map(|(name, (a, b))| format!("{name}({a}, {b})")),
            (operator, pair.clone()).prop_map(|(sign, (a, b))| format!("({a} {sign} {b})")),
            pair.prop_map(|(a, b)| format!("if(-1 < {a} < y, {b}, x)")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn bounds_hold_all_over_a_box(
        text in any_expression(),
        axes in prop::array::uniform3((-4.0..4.0, 0.0..3.0, 0.0..1.0)),
    ) {
        let expression = Expression::number(&text, 3).unwrap();
        let bounds = expression.over(axes.map(|(low, width, _)| Range { low, high: low + width }));
        let value = expression.at(axes.map(|(low, width, share): (f64, f64, f64)| low + share * width));
        let rounding = 1e-12 * value.abs();
        let is_bounded = bounds.low - rounding <= value && value <= bounds.high + rounding;
        prop_assert!(bounds.is_unknown() || !value.is_finite() || is_bounded, "{value} is not in {bounds:?}");
    }
}
