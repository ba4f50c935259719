//! Typed indices, so that a mode's number cannot be passed for a variable's.
//!
//! Each is stored in a file as its plain number. The types that `modecheck` exports keep `usize`.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        index_vec::define_index_type! {
            $(#[$doc])*
            #[derive(Default)]
            pub struct $name = usize;
            DISABLE_MAX_INDEX_CHECK = true;
            DISPLAY_FORMAT = "{}";
            DEBUG_FORMAT = "{}";
        }
    )*};
}

ids! {
    /// A variable of a model.
    VarId;
    /// A mode of a model.
    ModeId;
    /// A half-space, in a plan or another list of rows.
    RowId;
    /// A set of rows of a plan. The named zones of a model are numbered apart from these.
    ZoneId;
    /// An instant that a witness picks.
    WaypointId;
    /// A disjunction of a plan.
    ChoiceId;
    /// A conjunction of facts of a plan.
    BlockId;
    /// A set that a run must visit again and again.
    GoalId;
    /// A subformula in an automaton.
    NodeId;
    /// A column of a linear program. Its number is its index in each vector of terms.
    ColumnId;
    /// A row of a linear program.
    LpRowId;
}

impl WaypointId {
    /// Waypoint 0, which is time 0.
    pub const START: Self = Self::from_raw_unchecked(0);
}

impl BlockId {
    /// Block 0, which is the whole formula.
    pub const ROOT: Self = Self::from_raw_unchecked(0);
}
