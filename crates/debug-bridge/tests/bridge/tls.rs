//! The certificate is verified.

use pwsh_debug_bridge::client::Remote;
use pwsh_debug_bridge::server::Security;
use pwsh_debug_bridge::{Result, Token};
use rcgen::{BasicConstraints, CertificateParams, IsCa, KeyPair, date_time_ymd};
use serde_json::json;

use crate::support::*;

fn certificate(name: &str, is_authority: bool, last_year: i32) -> (String, KeyPair) {
    let mut parameters = CertificateParams::new([name.to_owned()]).unwrap();
    parameters.not_after = date_time_ymd(last_year, 1, 1);
    if is_authority {
        parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    }
    let key = KeyPair::generate().unwrap();
    (parameters.self_signed(&key).unwrap().pem(), key)
}

async fn debug_over_tls((served, key): &(String, KeyPair), trusted: Option<&str>) -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let security = Security::Tls { certificate: write("cert", served), key: write("key", &key.serialize_pem()) };
    let bridge = Bridge::start(limits(), security, None).await;
    let remote = Remote::new(&bridge.url, Token::new(TOKEN)?, trusted.map(|it| write("ca", it)).as_deref())?;
    remote.processes().await?;
    let mut editor = connect(remote, &[], limits());
    editor.ask(&mut bridge.puppet().await, "initialize", json!({})).await;
    Ok(())
}

#[tokio::test]
async fn only_a_trusted_current_certificate_for_the_host_is_taken() {
    for is_authority in [false, true] {
        let good = certificate("127.0.0.1", is_authority, 4000);
        assert_eq!(debug_over_tls(&good, Some(&good.0)).await, Ok(()));
        assert!(debug_over_tls(&good, None).await.is_err());
        let twin = certificate("127.0.0.1", is_authority, 4000);
        assert!(debug_over_tls(&twin, Some(&good.0)).await.unwrap_err().contains("invalid peer certificate"));
        for (name, year, reason) in [("other", 4000, "not valid for name"), ("127.0.0.1", 2001, "expired")] {
            let bad = certificate(name, is_authority, year);
            let error = debug_over_tls(&bad, Some(&bad.0)).await.unwrap_err();
            assert!(error.contains(reason), "{error}");
        }
    }
}
