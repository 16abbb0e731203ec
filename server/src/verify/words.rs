//! Numbers and times, as reports spell them.

use std::time::Duration;

pub fn seconds(time: Duration) -> String {
    format!("{:.*} s", if time.as_secs() == 0 { 3 } else { 2 }, time.as_secs_f64())
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

pub fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
