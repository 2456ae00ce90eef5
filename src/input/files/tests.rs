//! Files in every encoding, and those that are refused.

use super::MAX_FILE_BYTES;
use super::*;

fn read(bytes: &[u8]) -> Result<Text, Problem> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("file"), bytes).unwrap();
    Inputs::default().read(&folder.path().join("file"))
}

#[test]
fn every_encoding_gives_the_same_text() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    for bytes in [
        "München\n49°\n".into(),
        "\u{feff}München\r\n49°\r\n".into(),
        "München\r49°\r\u{1a}".into(),
        b"M\xfcnchen\r\n49\xb0\r\n".to_vec(),
        b"M\xfcnchen\n49\xc2\xb0\n".to_vec(),
        utf16("\u{feff}München\r\n49°\r\n", u16::to_le_bytes),
        utf16("\u{feff}München\n49°\n", u16::to_be_bytes),
        utf16("München\n49°\n", u16::to_le_bytes),
        utf16("München\n49°\n", u16::to_be_bytes),
    ] {
        let text = read(&bytes).unwrap();
        assert_eq!(&*text, "München\n49°\n", "{bytes:?}");
        assert_eq!(
            text.encoding_warning().is_some(),
            bytes.starts_with(b"M\xfc")
        );
    }
}

#[test]
fn a_code_page_is_detected_or_stated() {
    for (label, names) in [
        ("shift_jis", "東京 大阪 つくば"),
        ("shift_jis", "東京"),
        ("gbk", "北京 上海 乌鲁木齐"),
        ("big5", "臺北 高雄 花蓮"),
        ("euc-kr", "서울 부산 대전"),
        ("windows-1251", "Москва Новосибирск"),
        ("windows-1253", "Αθήνα Θεσσαλονίκη"),
        ("windows-1250", "Łódź Kraków Gdańsk Białystok"),
        ("windows-1252", "São_Tomé Tromsø Logroño"),
        ("windows-1252", "Mérida"),
        ("windows-1252", "Þórshöfn"),
        ("windows-1252", "Åre"),
    ] {
        let rows: String = names
            .split(' ')
            .map(|name| format!("{name},1,2\n"))
            .collect();
        let bytes = encoding::named(label).unwrap().encode(&rows).0;
        let guessed = read(&bytes).unwrap();
        assert_eq!(&*guessed, rows);
        assert!(guessed.encoding_warning().is_some());
        let stated = as_text(bytes.into(), &("f".into(), Some(label.into()), None)).unwrap();
        assert_eq!((&*stated, stated.encoding_warning()), (&*rows, None));
    }
    let declared = read(b"<?xml version='1.0' encoding='windows-1251'?><a>\xdf</a>").unwrap();
    assert!(declared.contains('Я') && declared.encoding_warning().is_none());
    for (label, words) in [("utf-8", "is not in UTF-8"), ("klingon", "no encoding")] {
        let refusal = as_text(
            b"M\xfcnchen".into(),
            &("f".into(), Some(label.into()), None),
        );
        assert!(refusal.unwrap_err().message().contains(words));
    }
}

#[test]
fn what_is_not_text_is_named() {
    assert!(
        read(b"abc\0\0\0def")
            .unwrap_err()
            .message()
            .contains("binary")
    );
    assert!(
        read(b"\xff\xfea\0b")
            .unwrap_err()
            .message()
            .contains("UTF-16LE")
    );
}

#[test]
fn folders_huge_files_and_slips_of_the_name_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |name: &str| {
        Inputs::default()
            .read(&folder.path().join(name))
            .unwrap_err()
            .to_string()
    };
    std::fs::File::create(folder.path().join("stations.csv"))
        .unwrap()
        .set_len(MAX_FILE_BYTES + 1)
        .unwrap();
    assert!(refusal("").contains("a folder"));
    assert!(refusal("stations.csv").contains("256 MiB"));
    assert!(refusal("Station.csv").contains("stations.csv?"));
}

#[test]
fn a_file_is_read_once_and_leaves_its_digest() {
    let (folder, inputs) = (tempfile::tempdir().unwrap(), Inputs::default());
    let path = folder.path().join("file");
    for content in ["abc", "changed"] {
        std::fs::write(&path, content).unwrap();
        assert_eq!(&*inputs.read(&path).unwrap(), "abc");
    }
    // The first example of FIPS 180-2.
    assert!(inputs.digests()[&path.display().to_string()].starts_with("ba7816bf8f01cfea"));
    assert_eq!(
        inputs.read(&path).unwrap().resolve_path("x.tle".as_ref()),
        folder.path().join("x.tle")
    );
}
