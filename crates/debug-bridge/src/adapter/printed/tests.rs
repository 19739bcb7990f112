use super::take_whole_characters;

#[test]
fn a_character_may_span_reads() {
    let (mut bytes, mut text) = (Vec::new(), String::new());
    for byte in ["größe 🦀".as_bytes(), b"\xff!"].concat() {
        bytes.push(byte);
        text += &take_whole_characters(&mut bytes);
    }
    assert_eq!(text, "größe 🦀\u{fffd}!");
}
