//! Reading a duration as its author meant it.

use std::time::Duration;

const EXPECTED: &str = "expected a duration such as 90s, 10m, 1h30m or 8:00:00";

/// A bare number is seconds. Units may be in any letter case, so `10M` is ten minutes.
pub(super) fn parse_time(text: &str) -> Result<Duration, String> {
    let text = text.trim().to_lowercase();
    if let Ok(seconds) = text.parse::<f64>() {
        return Duration::try_from_secs_f64(seconds).map_err(|_| EXPECTED.to_owned());
    }
    let text = if text.contains(':') { with_units(&text)? } else { text };
    humantime::parse_duration(&text).map_err(|error| format!("{EXPECTED} ({error})"))
}

/// Slurm's `[days-]hours:minutes:seconds`.
fn with_units(clock: &str) -> Result<String, String> {
    let (days, time) = clock.split_once('-').unwrap_or(("0", clock));
    let parts: Vec<&str> = time.split(':').collect();
    let are_numbers = parts.iter().chain([&days]).all(|part| part.parse::<u64>().is_ok());
    match parts[..] {
        [hours, minutes, seconds] if are_numbers => Ok(format!("{days}d {hours}h {minutes}m {seconds}s")),
        [first, second] if are_numbers && clock.contains('-') => Ok(format!("{days}d {first}h {second}m")),
        [first, second] if are_numbers => {
            Err(format!("this is ambiguous: write {first}h{second}m or {first}m{second}s"))
        }
        _ => Err(EXPECTED.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_is_what_its_author_meant() {
        let cases = [
            (90.0, ["90", " 90 ", "90s", "90S", "1M30S", "1.5 Min", "0:01:30"]),
            (600.0, ["10M", "10m", "10 MINUTES", "6e2", "600 Sec", "00:10:00", "0-0:10"]),
            (28_800.0, ["8H", "8h", "8 Hours", "8HRS", "7h 60M", "8:00:00", "0-08:00:00"]),
            (86_400.0, ["1D", "1d", "1 Day", "24H", "1440M", "24:00:00", "1-00:00:00"]),
            (0.25, ["0.25", "250MS", "250ms", "250 Msec", "0.25S", ".25", "250000US"]),
        ];
        for (seconds, texts) in cases {
            for text in texts {
                assert_eq!(parse_time(text), Ok(Duration::from_secs_f64(seconds)), "{text}");
            }
        }
    }

    #[test]
    fn what_has_two_meanings_or_none_is_refused() {
        assert!(parse_time("1:30").unwrap_err().ends_with("write 1h30m or 1m30s"));
        for text in ["", "soon", "-5", "-5s", "inf", "1h30", "1:2:3:4", "1::3", "-1:00:00"] {
            assert!(parse_time(text).unwrap_err().starts_with(EXPECTED), "{text}");
        }
    }
}
