//! Files as people save and type them.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use modecheck_formats::ReadErrorKind::{Invalid, Unreadable};
use modecheck_formats::{
    ReadOptions, is_model_file, parse_schedule, read_certificates, read_model, read_schedule,
};
use modecheck_model::Verdict;
use modecheck_model::certificate::{Certificate, CertificateFile, Entry, Node, Refutation};

use crate::{
    MMS, PNML, SAMPLES, SCHEDULE, assert_fails, assert_read_alike, model, read, with_file,
};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_model() {
    for (name, text) in SAMPLES {
        let (expected, marked) = (read(name, text).unwrap(), format!("\u{feff}{text}"));
        let comment: &[u8] = match name.rsplit('.').next() {
            Some("mps") => b"* caf\xe9 \x85\n",
            Some("lp") => b"\\ caf\xe9 \x85\n",
            Some("pnml") => b"<!-- caf\xe9 \x85 -->\n",
            _ => b"# caf\xe9 \x85\n",
        };
        let (first_line, rest) = text.as_bytes().split_at(text.find('\n').unwrap() + 1);
        for (variant, bytes) in [
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("no last newline", text.trim_end().into()),
            (
                "trailing blanks",
                text.replace('\n', " \t\n\n").into_bytes(),
            ),
            ("no-break spaces", text.replace(' ', "\u{a0}").into_bytes()),
            ("BOM", marked.clone().into_bytes()),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 with no BOM", utf16(text, u16::to_le_bytes)),
            ("Latin-1", [first_line, comment, rest].concat()),
            (
                "gzip in two members",
                [gzip(first_line), gzip(rest)].concat(),
            ),
        ] {
            assert_eq!(
                read(name, bytes).as_ref(),
                Ok(&expected),
                "{name}, {variant}"
            );
        }
        let shouted = format!("{name}.gz").to_uppercase();
        assert!(is_model_file(&shouted));
        assert_eq!(read(&shouted, gzip(text.as_bytes())), Ok(expected));
    }
}

#[test]
fn schedules_and_certificates_may_be_saved_in_the_same_ways() {
    let saved = |text: &str| {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        [
            utf16(&windows, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            gzip(text.as_bytes()),
            windows.into(),
        ]
    };
    let model = model(MMS);
    let schedule = |bytes| with_file("s", bytes, |path| read_schedule(&model, path));
    for bytes in saved(SCHEDULE) {
        assert_eq!(
            schedule(bytes).unwrap(),
            parse_schedule(&model, SCHEDULE).unwrap()
        );
    }
    assert_fails(schedule(Vec::new()), Invalid, "empty");

    let (mut file, mut json) = (CertificateFile::new(&model), Vec::new());
    file.checks.push(Entry {
        name: "é温".into(),
        verdict: Some(Verdict::Unsat),
        certificate: Some(Certificate::Refutation(Refutation::Tree(vec![Node::False]))),
        ..Entry::default()
    });
    file.write(&mut json).unwrap();
    let certificates = |bytes| with_file("c", bytes, |path| read_certificates(path));
    for bytes in saved(str::from_utf8(&json).unwrap()) {
        assert_eq!(certificates(bytes).as_ref(), Ok(&file));
    }
    assert_fails(certificates(Vec::new()), Invalid, "empty");
    assert_fails(certificates(json[..50].into()), Invalid, "damaged");
}

#[test]
fn typographic_signs_give_the_same_model() {
    for (name, text) in SAMPLES
        .into_iter()
        .filter(|(name, _)| !name.ends_with("pnml"))
    {
        let quoted = text.replace("\"in-flow\"", "“in-flow”");
        let typed = quoted
            .replace(" -", " −")
            .replace("e-", "e–")
            .replace(">=", "≥");
        for prime in ["′", "’"] {
            assert_read_alike(name, typed.replace('\'', prime), text);
        }
    }
    let curly = PNML.replace("=\"", "=“").replace('"', "”");
    assert_read_alike("n.pnml", curly, PNML);
}

#[test]
fn tabs_give_the_same_model() {
    for (name, text) in SAMPLES.into_iter().filter(|(name, _)| *name != "fixed.mps") {
        assert_read_alike(name, text.replace(' ', "\t"), text);
    }
}

#[test]
fn a_file_without_text_is_an_error_that_names_it() {
    for (name, text) in SAMPLES {
        let packed = gzip(text.as_bytes());
        for (bytes, kind, cause) in [
            (&b""[..], Invalid, "empty"),
            (b"\xef\xbb\xbf \n", Invalid, "empty"),
            (b"\x7fELF\x02\x01\x01\0\0\0", Invalid, "binary"),
            (b"\x01\x02\x03\xff\xfe", Invalid, "binary"),
            (&packed[..packed.len() - 9], Unreadable, "gzip"),
        ] {
            assert!(
                assert_fails(read(name, bytes), kind, cause)
                    .one_line()
                    .contains(name)
            );
        }
    }
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path(), &folder.path().join("missing.mms")] {
        assert_fails(
            read_model(path, &ReadOptions::default()),
            Unreadable,
            "cannot read",
        );
    }
}

#[test]
fn without_a_known_extension_a_file_is_a_model_or_pnml() {
    assert!(
        !["mms", "a.mms.txt", "a.gz", "a.xml"]
            .into_iter()
            .any(is_model_file)
    );
    assert_eq!(read("pipe", MMS).unwrap(), read("a.mms", MMS).unwrap());
    assert_eq!(read("a.xml", PNML).unwrap(), read("a.pnml", PNML).unwrap());
    assert_fails(read("a.txt", "Minimize"), Invalid, "the extension");
}
