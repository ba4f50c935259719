//! In a chain with many times, modes that can undo one another lose their signs.

use modecheck_model::{Model, Verdict};

use crate::{EXACT, generated, verdict};

/// The same system with enough copies of each mode that every chain of two legs counts as large.
fn with_copies(model: &Model) -> Model {
    let mut large = model.clone();
    for (index, mode) in model.modes.iter().cycle().take(130).enumerate() {
        large.add_mode(format!("copy{index}"), mode.rates.clone());
    }
    large
}

#[test]
fn copies_of_the_modes_change_no_verdict() {
    let fragments = ["decided", "recurring", "linear", "f-g-and"];
    let mut sat = 0;
    for seed in 0..800 {
        let (fragment, operators) = (fragments[seed % 4], 3 + seed % 5);
        let params = format!("fragment={fragment} operators={operators}");
        let mut model = generated("random", seed as u64, &params);
        // One mode undoes the first few, so that a semiflow exists and often leaves some out.
        let undone = model.modes[..1 + seed % 3].iter();
        let back = undone.fold(Default::default(), |sum, mode| (-&mode.rates).plus(&sum));
        model.add_mode("back", back);

        let (formula, backend) = (&model.checks[0].formula, EXACT[seed / 4 % 2]);
        let expected = verdict(&model, formula, backend);
        assert_eq!(
            verdict(&with_copies(&model), formula, backend),
            expected,
            "{model}"
        );
        sat += usize::from(expected == Verdict::Sat);
    }
    assert!((200..=650).contains(&sat), "{sat}");
}
