// SPDX-License-Identifier: Apache-2.0

//! What a policy shows: its permissive domains, and whether it keeps the neverallows.

use std::collections::BTreeSet;

use conformance_policy::android::{self, Files, Review};
use conformance_policy::cil::Module;
use conformance_policy::{Error, binary};

use crate::evidence::{END_MARK, Evidence, Item, Kind, refusal};
use crate::facts::{Fact, Facts, missing};
use crate::text;

/// A policy, held against the neverallows.
#[derive(Clone, Debug)]
pub struct Neverallows {
    /// What was found.
    pub review: Review,
    /// Kept for [`Upstream::compare`].
    source: Option<Source>,
}

#[derive(Clone, Debug)]
struct Source {
    files: Item,
    binary: Option<Item>,
    sdk: u32,
}

impl From<Review> for Neverallows {
    fn from(review: Review) -> Self {
        Self { review, source: None }
    }
}

impl Neverallows {
    /// Reviews [`Kind::SelinuxFiles`], with [`Kind::SelinuxPolicy`] if that is there too.
    pub fn from_evidence(evidence: &Evidence, sdk: Option<u32>) -> Fact<Self> {
        let kind = Kind::SelinuxFiles;
        let Some(files) = evidence.get(kind).cloned() else { return missing(evidence, kind) };
        let Some(sdk) = sdk else { return Fact::unknown("needs ro.build.version.sdk") };
        Source { files, binary: evidence.get(Kind::SelinuxPolicy).cloned(), sdk }.review(None)
    }
}

impl Source {
    fn review(self, upstream: Option<&Module>) -> Fact<Neverallows> {
        let origin = self.files.origin();
        let decoded = text::decode_keeping_lines(self.files.bytes());
        let marked = decoded.trim_end().strip_suffix(END_MARK);
        // Files that are cut between two statements would read as a policy that allows less.
        let Some(bundle) = marked.or(self.files.is_whole().then_some(&decoded)) else {
            return Fact::unknown(format!(
                "`{origin}` {}",
                refusal(&decoded).unwrap_or("is cut off")
            ));
        };
        let binary = self.binary.as_ref().map(Item::bytes);
        let files = Files::from_bundle(bundle).select(self.sdk);
        match files.and_then(|files| android::review(&files, binary, upstream)) {
            Ok(review) => {
                let origin = match &self.binary {
                    Some(binary) => format!("{origin}, {}", binary.origin()),
                    None => origin.to_owned(),
                };
                Fact::known(Neverallows { review, source: Some(self.clone()) }, origin)
            }
            Err(error) => Fact::unknown(format!("the policy cannot be checked: {error}")),
        }
    }
}

/// A stock `plat_sepolicy.cil`, which shows the neverallows that a maker removed or weakened.
pub struct Upstream {
    text: String,
}

impl Upstream {
    const NAME: &str = "the upstream policy";

    /// Takes the file as it was saved, and checks that it is a whole platform policy.
    pub fn new(bytes: &[u8]) -> Result<Self, String> {
        let text = text::decode_keeping_lines(bytes).to_string();
        let linked = Module::parse(Self::NAME, &text).and_then(|module| {
            conformance_policy::cil::link(&[&module], &Default::default())?;
            Ok(module.neverallow_count())
        });
        match linked {
            Ok(0) => Err("it holds no neverallow, so it is no plat_sepolicy.cil".into()),
            Ok(_) => Ok(Self { text }),
            Err(error) => Err(format!("it is no whole plat_sepolicy.cil: {error}")),
        }
    }

    /// Reviews the policy behind some facts again, with this one beside it.
    pub fn compare(&self, facts: &mut Facts) {
        if let Some(source) = facts.neverallows.value().and_then(|it| it.source.clone())
            && let Ok(module) = Module::parse(Self::NAME, &self.text)
        {
            facts.neverallows = source.review(Some(&module));
        }
    }
}

/// The permissive domains of [`Kind::SelinuxPolicy`].
pub fn permissive_domains(evidence: &Evidence) -> Fact<BTreeSet<String>> {
    let kind = Kind::SelinuxPolicy;
    let Some(item) = evidence.get(kind) else { return missing(evidence, kind) };
    match binary::permissive_types(item.bytes()) {
        Ok(domains) => Fact::known(domains.into_iter().map(str::to_owned).collect(), item.origin()),
        Err(Error::Binary(what)) => Fact::unknown(format!("`{}` {what}", item.origin())),
        Err(error) => Fact::unknown(error.to_string()),
    }
}
