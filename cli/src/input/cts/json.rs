// SPDX-License-Identifier: Apache-2.0

//! Lenient access to device information. Each CTS release adds fields, and any may be missing.

use serde_json::Value;

/// The elements of an array. Anything else has none.
pub fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub fn number<T: TryFrom<i64>>(value: &Value) -> Option<T> {
    value.as_i64()?.try_into().ok()
}

pub fn numbers<T: TryFrom<i64>>(value: &Value) -> Option<Vec<T>> {
    value.as_array()?.iter().map(number).collect()
}

pub fn strings(value: &Value) -> Option<Vec<String>> {
    value.as_array()?.iter().map(|item| item.as_str().map(str::to_owned)).collect()
}
