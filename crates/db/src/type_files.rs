//! A `.ps1xml` file as a script: its script blocks stand where they are, and all else is blank.

/// The elements whose text is code.
const ELEMENTS: [&str; 4] = ["ScriptBlock", "GetScriptBlock", "SetScriptBlock", "Script"];

/// Has the length and the line ends of `xml`. Each block becomes `&{ ... };`.
pub(crate) fn as_script(xml: &str) -> String {
    let mut script: Vec<u8> = xml.bytes().map(|it| if matches!(it, b'\r' | b'\n') { it } else { b' ' }).collect();
    let mut from = 0;
    while let Some(start) = xml[from..].find('<').map(|it| from + it) {
        let rest = &xml[start + 1..];
        from = start + 1;
        if rest.starts_with("!--") {
            from += rest.find("-->").unwrap_or(rest.len());
        } else if let Some(element) =
            ELEMENTS.iter().find(|it| rest.strip_prefix(**it).is_some_and(|it| it.starts_with('>')))
        {
            let code = from + element.len() + 1;
            let Some(end) = xml[code..].find(&format!("</{element}>")).map(|it| code + it) else { break };
            script[start..start + 2].copy_from_slice(b"&{");
            script[code..end].copy_from_slice(unescaped(&xml[code..end]).as_bytes());
            // The code's last line may be a comment.
            script[end..end + 3].copy_from_slice(b"\n};");
            from = end + 1;
        }
    }
    String::from_utf8(script).unwrap_or_default()
}

/// Has the length of `code`.
fn unescaped(code: &str) -> String {
    if let Some((before, rest)) = code.split_once("<![CDATA[") {
        return format!("{before}         {}", rest.replace("]]>", "   "));
    }
    let entities = [
        ("&amp;&amp;", "&&"),
        ("&gt;&amp;1", ">&1"),
        ("&gt;&gt;", ">>"),
        ("&amp;", "&"),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&apos;", "'"),
    ];
    entities
        .iter()
        .fold(code.to_owned(), |code, (entity, sign)| code.replace(entity, &format!("{sign:0$}", entity.len())))
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_blocks_are_left_and_each_stays_in_its_place() {
        let xml = "<é><!-- <Script>no</Script> --><Script>a 2&gt;&amp;1 # b</Script>\r\n<ScriptBlock><![CDATA[c]]></ScriptBlock>";
        let script = super::as_script(xml);
        assert_eq!((script.len(), script.find('c')), (xml.len(), xml.find("c]]")));
        assert_eq!(script.split_whitespace().collect::<Vec<_>>(), ["&{", "a", "2>&1", "#", "b", "};", "&{", "c", "};"]);
    }
}
