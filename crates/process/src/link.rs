//! Messages between `modecheck` and its helper processes: a line of JSON each, over pipes.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{End, INTERNAL, ProcessError, TICK, interrupt, own_program};

/// Tells a message from whatever a solver library prints.
const MARK: char = '\x1e';

/// The parent's end of a helper process. Dropping it closes the helper's input, and waits for it.
pub(crate) struct Link {
    pub child: Child,
    replies: Receiver<String>,
}

/// What came of waiting a moment for a reply.
pub(crate) enum Poll<T> {
    Reply(T),
    Pending,
    Died(End),
}

impl Link {
    pub fn start(role: &str, stderr: Stdio) -> Result<Self, ProcessError> {
        let mut child = Command::new(own_program().map_err(ProcessError::Spawn)?)
            .arg0("modecheck")
            .args([INTERNAL, role])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(stderr)
            // A signal to the parent's group must leave the helper alive to clean up.
            .process_group(0)
            .spawn()
            .map_err(ProcessError::of_spawn)?;
        let stdout = child.stdout.take().expect("stdout is piped");
        let replies = listen(stdout, || ());
        Ok(Self { child, replies })
    }

    pub fn send(&mut self, request: &impl Serialize) -> Result<(), ProcessError> {
        let line = encode(request)?;
        if let Some(stdin) = &mut self.child.stdin {
            // A write fails only if the helper has died, which the next poll reports.
            let _ = stdin.write_all(line.as_bytes());
        }
        Ok(())
    }

    pub fn poll<T: DeserializeOwned>(&mut self) -> Result<Poll<T>, ProcessError> {
        interrupt::check()?;
        Ok(match self.replies.recv_timeout(TICK) {
            Ok(reply) => Poll::Reply(serde_json::from_str(&reply)?),
            Err(RecvTimeoutError::Timeout) => Poll::Pending,
            Err(RecvTimeoutError::Disconnected) => {
                let end = End::from(self.child.wait().map_err(ProcessError::Spawn)?);
                end.rule_out_cancellation()?;
                Poll::Died(end)
            }
        })
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}

/// The messages that arrive on `input`. `on_close` runs when there can be no more.
pub(crate) fn listen(
    input: impl Read + Send + 'static,
    on_close: impl FnOnce() + Send + 'static,
) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut input = BufReader::new(input);
        let mut line = Vec::new();
        // A last line with no end was cut short by the sender's death.
        while input.read_until(b'\n', &mut line).is_ok() && line.ends_with(b"\n") {
            if let Some(message) = find(&String::from_utf8_lossy(&line)) {
                let _ = sender.send(message.to_owned());
            }
            line.clear();
        }
        on_close();
    });
    receiver
}

/// Sends a message to the parent.
pub fn reply(message: &impl Serialize) -> io::Result<()> {
    io::stdout().lock().write_all(encode(message)?.as_bytes())
}

/// The first message in a helper's output.
pub fn find(output: &str) -> Option<&str> {
    output.split_once(MARK)?.1.lines().next()
}

fn encode(message: &impl Serialize) -> serde_json::Result<String> {
    Ok(format!("{MARK}{}\n", serde_json::to_string(message)?))
}
