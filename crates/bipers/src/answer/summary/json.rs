//! A summary as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Feature, Finding, Summary};
use crate::{Advice, Axis, Message};

impl Summary {
    /// Writes all of it as JSON, which `docs/summary.md` describes.
    ///
    /// # Errors
    /// If `writer` fails.
    pub fn write_json(&self, mut writer: impl Write) -> io::Result<()> {
        let (low, high) = (self.window.low(), self.window.high());
        let axis = |it: &Axis| json!({ "label": it.label(), "descending": it.is_descending(), "kind": it.kind().name() });
        let count = |it: &Finding| (it.degree().to_string(), Value::from(it.count()));
        let rows = |points: &[u64]| points.iter().map(|&point| self.row(point)).collect::<Value>();
        let all = |list: fn(&Finding) -> &[Feature]| {
            let each =
                self.findings.iter().flat_map(|own| list(own).iter().map(move |it| (own, it)));
            each.map(|(own, it)| feature(it, own.view(), rows)).collect::<Value>()
        };
        let entries = [
            ("format", "bipers-summary".into()),
            ("version", 1.into()),
            ("counts", self.findings.iter().map(count).collect()),
            ("degrees", self.findings.iter().map(finding).collect()),
            ("flags", flags(&self.choices)),
            ("significance", self.significance.into()),
            ("hints", self.hints.iter().map(Message::as_str).collect()),
            ("axes", self.diagram().axes().iter().map(axis).collect()),
            ("window", json!([low.x, low.y, high.x, high.y])),
            ("text", self.text().as_str().into()),
            ("features", all(Finding::features)),
            ("candidates", all(Finding::candidates)),
            ("sample", self.sample().map(rows).into()),
        ];
        let mut before = "{";
        for (key, value) in entries {
            write!(writer, "{}\n  \"{key}\": ", std::mem::replace(&mut before, ","))?;
            match value {
                Value::Array(items) if items.first().is_some_and(Value::is_object) => {
                    let lines: Vec<String> = items.iter().map(Value::to_string).collect();
                    write!(writer, "[\n    {}\n  ]", lines.join(",\n    "))?;
                }
                value => write!(writer, "{value}")?,
            }
        }
        writeln!(writer, "\n}}")
    }
}

fn flags(choices: &[Advice]) -> Value {
    let words = |advice: &Advice| {
        let flag = format!("--{}", advice.setting().name());
        std::iter::once(flag).chain(advice.value().map(String::from))
    };
    choices.iter().flat_map(words).collect()
}

fn finding(finding: &Finding) -> Value {
    json!({
        "degree": finding.degree(),
        "verdict": finding.verdict().name(),
        "count": finding.count(),
        "next_prominence": finding.next(),
        "regions": finding.regions().as_slice().len(),
        "null": finding.null(),
        "view": finding.view(),
        "flags": flags(&finding.choices()),
    })
}

fn feature(feature: &Feature, view: Option<&str>, rows: impl Fn(&[u64]) -> Value) -> Value {
    // JSON has no number for an infinity.
    let real = |it: f64| if it.is_finite() { Value::from(it) } else { it.to_string().into() };
    json!({
        "degree": feature.degree(),
        "number": feature.number(),
        "p_value": feature.p_value(),
        "view": view,
        "period": feature.period(),
        "region": feature.region() + 1,
        "prominence": feature.prominence(),
        "evidence": feature.evidence(),
        "birth": [feature.birth().x, feature.birth().y],
        "death": [feature.death().x, feature.death().y],
        "x_range": feature.x_range().map(real),
        "y_range": feature.y_range().map(real),
        "centre": feature.centre(),
        "points": rows(feature.points()),
        "cells": feature.cells().iter().map(|cell| rows(cell)).collect::<Value>(),
    })
}
