//! Subtle faults for `hunt` to find.
//!
//! Without the `enabled` feature, [`PlantedFault::is_on`] is constantly false and the compiler removes the
//! faulty branches. With it, the environment variable `MODECHECK_FAULT` names the one to switch on.

macro_rules! faults {
    ($($(#[$doc:meta])* $fault:ident $name:literal)*) => {
        /// A mistake that a developer could make.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum PlantedFault {
            $($(#[$doc])* $fault,)*
        }

        /// The faults that this build holds, by name.
        pub const PLANTED: &[(&str, PlantedFault)] = match cfg!(feature = "enabled") {
            true => &[$(($name, PlantedFault::$fault)),*],
            false => &[],
        };
    };
}

faults! {
    /// Every mode counts as usable into a leg's last point.
    NoBackwardUsability "no-backward-usability"
    /// A mode is usable as soon as one of the rows that it pushes against has slack.
    HastyUsability "hasty-usability"
    /// A strict row needs no slack.
    WeakStrictRow "weak-strict-row"
    /// A loop may take no time.
    ZenoLoop "zeno-loop"
    /// A loop may drift out of all its goals but the first.
    LoopDrift "loop-drift"
    /// Goals are visited periodically or not at all.
    NoSpiral "no-spiral"
    /// The last option of a choice among three or more is not searched.
    LostOption "lost-option"
    /// The second order of a pair of waypoints is not searched.
    LostOrder "lost-order"
    /// Minimising a learnt clause drops a literal that the others do not imply.
    LostLiteral "lost-literal"
    /// The explanation of a long conflict in the simplex leaves out its last bound.
    WrongExplanation "wrong-explanation"
    /// A learnt clause is deleted from the proof while it is still the reason of a literal.
    UseAfterDeletion "use-after-deletion"
    /// A ray that only touches a zone escapes it.
    GrazingEscape "grazing-escape"
    /// The exact simplex accepts a violation of up to 2⁻³⁰.
    ExactTolerance "exact-tolerance"
    /// A rounded floating-point solution is not checked in rationals.
    UncheckedPoint "unchecked-point"
    /// A rounded floating-point Farkas ray is not checked in rationals.
    UncheckedRay "unchecked-ray"
    /// The rewriting has `P U φ` need `P` even where `φ` holds at once.
    UntilNeedsZone "until-needs-zone"
    /// The rewriting takes `G F G φ` for `G φ`.
    SettledAtOnce "settled-at-once"
    /// A deadline that holds just after an instant is counted from that instant.
    DeadlineFromOpenStart "deadline-from-open-start"
    /// A `G[0,b]` that holds until just before an instant lasts to the end of that instant's window.
    WindowKeptClosed "window-kept-closed"
    /// The clock of a `G[0,b]` that comes up again is not reset.
    ClockNotReset "clock-not-reset"
    /// A region is dropped if an earlier one holds a single point of it.
    SubsumedBySample "subsumed-by-sample"
    /// A run never reaches the face of an obstacle.
    NoContact "no-contact"
    /// A cycle is unfair if one of its edges postpones a `U`.
    UnfairCycle "unfair-cycle"
    /// The rounds of a lasso may drift out of a row.
    LassoDrift "lasso-drift"
    /// The bound of a limit is rounded up to a multiple of its weights' divisor.
    LimitRoundedUp "limit-rounded-up"
    /// A joint mode keeps only the guard of its first component.
    GuardDropped "guard-dropped"
    /// Nets are encoded without the zero tests, as the paper prints it.
    InhibitorAsPrinted "inhibitor-as-printed"
}

impl PlantedFault {
    /// Whether the code should go wrong in this way.
    #[inline(always)]
    pub fn is_on(self) -> bool {
        cfg!(feature = "enabled") && chosen() == Some(self)
    }
}

#[inline]
fn chosen() -> Option<PlantedFault> {
    static CHOSEN: std::sync::OnceLock<Option<PlantedFault>> = std::sync::OnceLock::new();
    *CHOSEN.get_or_init(|| {
        let wanted = std::env::var("MODECHECK_FAULT").ok()?;
        let found = PLANTED.iter().find(|(name, _)| *name == wanted);
        Some(found.expect("MODECHECK_FAULT names a planted fault").1)
    })
}
