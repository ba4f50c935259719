//! Counting the instructions of a run, where the processor and the kernel allow it.

/// Counts for every program that this thread starts from now on, and for their descendants.
#[cfg(target_os = "linux")]
pub(crate) struct InstructionCounter(perf_event::Counter);

#[cfg(target_os = "linux")]
impl InstructionCounter {
    pub fn open() -> Option<Self> {
        Self::of(perf_event::events::Hardware::INSTRUCTIONS)
    }

    fn of(event: impl perf_event::events::Event) -> Option<Self> {
        // Our own counter stays off. A child's copy starts at its `exec`, and is added to ours.
        let mut builder = perf_event::Builder::new(event);
        builder.inherit(true).enable_on_exec(true);
        builder.build().ok().map(Self)
    }

    /// There is no count if the counter had to take turns with others, and so missed a part.
    pub fn total(mut self) -> Option<u64> {
        let read = self.0.read_count_and_time().ok()?;
        (read.count > 0 && read.time_running == read.time_enabled).then_some(read.count)
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) struct InstructionCounter;

#[cfg(not(target_os = "linux"))]
impl InstructionCounter {
    pub fn open() -> Option<Self> {
        None
    }

    pub fn total(self) -> Option<u64> {
        None
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::process::Command;

    use perf_event::events::Software;

    use super::InstructionCounter;

    /// Most virtual machines count no instructions, so page faults stand in for them.
    #[test]
    #[ignore = "containers often forbid perf_event_open"]
    fn descendants_count_and_this_process_does_not() {
        let faults = |script: Option<&str>| {
            let counter = InstructionCounter::of(Software::PAGE_FAULTS).unwrap();
            std::hint::black_box(vec![1_u8; 50 << 20]);
            if let Some(script) = script {
                Command::new("sh").args(["-c", script]).status().unwrap();
            }
            counter.total()
        };
        assert_eq!(faults(None), None);
        let shell = faults(Some(":")).unwrap();
        assert!(faults(Some("for i in 1 2 3 4 5 6 7 8; do sh -c :; done")).unwrap() > 5 * shell);
    }
}
