// SPDX-License-Identifier: Apache-2.0
//! Receives the kernel's notices of SELinux mode changes and policy loads
//! (`include/uapi/linux/selinux_netlink.h`).

use std::io;
use std::os::fd::{AsRawFd, OwnedFd};

use conformance_audit::facts::selinux::Mode;
use nix::errno::Errno;
use nix::sys::socket::{
    AddressFamily, NetlinkAddr, SockFlag, SockProtocol, SockType, bind, recvfrom, socket,
};

const SELNL_GRP_AVC: u32 = 1;
const SELNL_MSG_SETENFORCE: u16 = 0x10;
const SELNL_MSG_POLICYLOAD: u16 = 0x11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The notice holds the new mode, so a flip is seen however soon it is undone.
    Mode(Mode),
    PolicyLoad,
    /// Notices came faster than they were read, and some were dropped.
    Overflow,
}

/// Subscribes, and calls `handle` on a thread of its own for each event.
pub fn watch(mut handle: impl FnMut(Event) + Send + 'static) -> io::Result<()> {
    let flags = SockFlag::SOCK_CLOEXEC;
    let socket =
        socket(AddressFamily::Netlink, SockType::Raw, flags, SockProtocol::NetlinkSELinux)?;
    bind(socket.as_raw_fd(), &NetlinkAddr::new(0, SELNL_GRP_AVC))?;
    crate::threads::spawn("selinux", move || {
        loop {
            match receive(&socket) {
                Ok(event) => event.into_iter().for_each(&mut handle),
                Err(errno) => break log::error!("no more SELinux notices can be read: {errno}"),
            }
        }
    })
}

fn receive(socket: &OwnedFd) -> nix::Result<Option<Event>> {
    let mut message = [0; 64];
    match recvfrom::<NetlinkAddr>(socket.as_raw_fd(), &mut message) {
        // Port 0 is the kernel's, and no process can send from it.
        Ok((length, Some(sender))) if sender.pid() == 0 => {
            Ok(message.get(..length).and_then(parse))
        }
        Ok(_) | Err(Errno::EINTR) => Ok(None),
        Err(Errno::ENOBUFS) => Ok(Some(Event::Overflow)),
        Err(errno) => Err(errno),
    }
}

/// Parses a `struct nlmsghdr` and the 32-bit value after it.
fn parse(message: &[u8]) -> Option<Event> {
    let kind = u16::from_ne_bytes(*message.get(4..)?.first_chunk()?);
    let value = i32::from_ne_bytes(*message.get(16..)?.first_chunk()?);
    match kind {
        SELNL_MSG_SETENFORCE if value == 0 => Some(Event::Mode(Mode::Permissive)),
        SELNL_MSG_SETENFORCE => Some(Event::Mode(Mode::Enforcing)),
        SELNL_MSG_POLICYLOAD => Some(Event::PolicyLoad),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(kind: u16, value: i32) -> Vec<u8> {
        [&20u32.to_ne_bytes()[..], &kind.to_ne_bytes(), &[0; 10], &value.to_ne_bytes()].concat()
    }

    #[test]
    fn only_whole_notices_of_the_two_kinds_are_events() {
        assert_eq!(parse(&message(0x10, 0)), Some(Event::Mode(Mode::Permissive)));
        assert_eq!(parse(&message(0x10, 1)), Some(Event::Mode(Mode::Enforcing)));
        assert_eq!(parse(&message(0x11, 7)), Some(Event::PolicyLoad));
        assert_eq!(parse(&message(0x12, 0)), None);
        assert!((0..20).all(|length| parse(&message(0x10, 0)[..length]).is_none()));
    }
}
