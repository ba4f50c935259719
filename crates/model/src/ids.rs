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
        }
    )*};
}

ids! {
    /// A variable of a model.
    VarId;
    /// A mode of a model.
    ModeId;
}
