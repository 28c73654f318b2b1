//! Ends the process when its terminal is closed.
//!
//! Only a controlling terminal sends SIGHUP. The reader of keys takes any other that is closed for
//! one without keys, and asks it again without a pause.

use std::io;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::retry_on_intr;
use signal_hook::consts::SIGHUP;

use super::signals::exit_on;

pub fn watch() -> io::Result<()> {
    std::thread::Builder::new().spawn(|| exit_if_closed_within(None)).map(drop)
}

/// For a thread that has had an error, which the closing may have caused.
pub fn exit_if_closed() {
    exit_if_closed_within(Some(&Timespec::default()));
}

fn exit_if_closed_within(time: Option<&Timespec>) {
    let terminal = io::stdout();
    // A hangup is reported without being asked for.
    let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
    let is_answered = retry_on_intr(|| poll(&mut watched, time)).is_ok();
    if is_answered && watched[0].revents().contains(PollFlags::HUP) {
        exit_on(SIGHUP);
    }
}
