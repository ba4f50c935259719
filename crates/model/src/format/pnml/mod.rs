use super::error::{Fault, Parsed};
pub(super) fn parse(_: &str) -> Parsed<super::net_file::NetFile> {
    Err(Fault::refused(0, "PNML is not supported"))
}
