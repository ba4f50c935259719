//! The map of fragments against the paper's figure, node by node.

use modecheck_formats::parse_formula;
use modecheck_paper::Complexity::{NpComplete, PComplete, Static, Undecidable};
use modecheck_paper::{Complexity, Fragment, Operator};

const OPERATORS: [(char, Operator); 6] = [
    ('U', Operator::Until),
    ('F', Operator::Eventually),
    ('G', Operator::Always),
    ('&', Operator::And),
    ('|', Operator::Or),
    ('!', Operator::Not),
];

/// Every set without `U`, with its complexity for bounded zones and whether that needs the bounds.
const FIGURE: [(Complexity, bool, &str); 6] = [
    (Static, false, ",&,|,!,&|,&!,|!,&|!"),
    (PComplete, false, "F,G,F|,G&"),
    (PComplete, true, "FG,F!,G!,FG!"),
    (NpComplete, false, "F&,F&|"),
    (NpComplete, true, "FG&"),
    (
        Undecidable,
        false,
        "G|,FG|,G&|,FG&|,F|!,F&!,F&|!,G|!,G&!,G&|!,FG|!,FG&!,FG&|!",
    ),
];

#[test]
fn all_64_sets_of_operators_are_where_the_figure_puts_them() {
    let model = crate::model("vars x \n zone a: x = 0");
    for mask in 0..64 {
        let chosen = (0..6).filter(|bit| mask >> bit & 1 == 1);
        let (name, operators): (String, Vec<_>) = chosen.map(|bit| OPERATORS[bit]).unzip();
        let listed = |row: &&(_, _, &str)| row.2.split(',').any(|set| set == name);
        let (complexity, needs_bounds, _) = if name.starts_with('U') {
            (Undecidable, false, "")
        } else {
            *FIGURE.iter().find(listed).unwrap()
        };

        let text = name
            .chars()
            .fold("a".to_owned(), |text, symbol| match symbol {
                'F' | 'G' | '!' => format!("{symbol} ({text})"),
                _ => format!("a {symbol} ({text})"),
            });
        let formula = parse_formula(&model, &text).unwrap();
        let fragment = Fragment::of(&formula);
        assert_eq!(fragment, Fragment::from_iter(operators), "{text}");
        assert_eq!(fragment.complexity(), complexity, "{fragment}");
        let unbounded = (!needs_bounds).then_some(complexity);
        assert_eq!(fragment.unbounded_complexity(), unbounded, "{fragment}");

        let explanation = modecheck_paper::explain(&model, &formula).to_string();
        assert!(explanation.contains(&format!("fragment: {fragment}\ncomplexity: {complexity}")));
        let is_refused = explanation.contains("paper back end: unsupported");
        assert!(!is_refused || complexity == Undecidable, "{explanation}");
    }
}
