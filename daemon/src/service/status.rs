// SPDX-License-Identifier: Apache-2.0
//! The errors that a call can end in.

use rsbinder::{ExceptionCode, Status};

pub fn error(code: i32, message: impl ToString) -> Status {
    Status::new_service_specific_error(code, Some(message.to_string()))
}

pub fn illegal(message: &str) -> Status {
    (ExceptionCode::IllegalArgument, message).into()
}
