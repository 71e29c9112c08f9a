//! Editing reports and checkpoints, with the checksums that `docs/report-format.md` defines.

use serde_json::Value;
use sha2::{Digest, Sha256};

fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A shard's report with a checksum that fits it.
pub fn resealed(mut report: Value) -> String {
    if let Some(mut fields) = report.as_object().cloned() {
        fields.retain(|name, _| !["trace", "seconds", "checksum", "scenario"].contains(&name.as_str()));
        report["checksum"] = sha256(&Value::Object(fields).to_string()).into();
    }
    report.to_string()
}

pub fn checkpoint_body(file: &str) -> Value {
    serde_json::from_str(file.split_once('\n').unwrap().1).unwrap()
}

pub fn checkpoint_file(body: &Value) -> String {
    let body = format!("{body}\n");
    format!("ringcheck-checkpoint/1 {}\n{body}", sha256(&body))
}

/// Reports without the one field that varies from run to run.
pub fn timeless(mut reports: Vec<Value>) -> Vec<Value> {
    reports.iter_mut().for_each(|report| assert!(report["seconds"].take().is_number()));
    reports
}
