// SPDX-License-Identifier: Apache-2.0

//! Checks a device's neverallows in the steps that CTS takes, and sorts what is found by what
//! decides whether CTS would see it. docs/selinux.md gives the reasons.

use std::collections::HashSet;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::Selection;
use crate::cil::{self, Module, Scope};
use crate::neverallow::{Neverallow, Overlap, Pairs, describe_gap, describe_overlap, gap};
use crate::{Budget, Policy, Result, binary};

/// How many faults of one kind are put into words.
const MAX_EXAMPLES: usize = 10;

/// What holding a device's policy against the neverallows showed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Review {
    /// How many neverallow statements the platform's file has.
    pub neverallows: usize,
    /// What was held against them.
    pub reach: Reach,
    /// Whether the binary policy was read too.
    pub has_binary: bool,
    /// How a stock policy was used.
    pub upstream: Upstream,
    /// What was found, by kind.
    pub faults: Vec<Faults>,
}

/// How much of a policy the platform's neverallows were held against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reach {
    /// All of it.
    #[default]
    Whole,
    /// The system's part, as in CTS, since the vendor's was written for an earlier platform.
    OlderVendor,
    /// The system's part, since the input lacks the vendor's.
    NoVendor,
}

/// Whether a stock `plat_sepolicy.cil` was compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Upstream {
    /// None was given.
    #[default]
    None,
    /// It was.
    Compared,
    /// It was, but it declares other types than the device's, so it may be another release's.
    OtherRelease,
}

/// The faults of one kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Faults {
    /// Where they lie.
    pub cause: Cause,
    /// What the neverallows are about.
    pub topic: Topic,
    /// Pairs of a neverallow and a rule; for [`Cause::Weakened`], neverallows.
    pub count: usize,
    /// The first few, each as a sentence.
    pub examples: Vec<String>,
}

/// Where a fault lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    /// The files of system, system_ext and product break their own neverallow.
    System,
    /// The policy breaks a neverallow once the vendor's files are added.
    Vendor,
    /// The binary policy breaks a neverallow with something that the files do not allow.
    Patch,
    /// The policy breaks a stock neverallow that the device's files lack.
    Upstream,
    /// The device's files lack all or part of a stock neverallow, which nothing breaks.
    Weakened,
}

/// The kinds of neverallow that CTS applies under different conditions. CIL does not keep the
/// markers that CTS goes by, so each kind takes in all that could have its marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    /// A `neverallowxperm`.
    Extended,
    /// It needs an attribute that no binary policy has, so only the build can check it.
    BuildOnly,
    /// Its targets are system properties.
    Property,
    /// Its targets are in debugfs.
    Debugfs,
    /// Any other.
    General,
}

/// Reviews a device's files. `binary` is the policy that it loaded or would load, and `upstream` a
/// stock `plat_sepolicy.cil` of its release.
pub fn review<'a>(
    files: &Selection<'a>,
    binary: Option<&'a [u8]>,
    upstream: Option<&Module<'a>>,
) -> Result<Review> {
    let budget = &Budget::default();
    let all: Vec<&Module> = files.modules.iter().collect();
    let (platform, system_files) = (all[0], &all[..files.system_count]);
    let reach = match files.vendor_version {
        None => Reach::NoVendor,
        Some(_) if files.is_vendor_older => Reach::OlderVendor,
        Some(_) => Reach::Whole,
    };
    let mut reviewer = Reviewer {
        review: Review { neverallows: platform.neverallows.len(), reach, ..Review::default() },
        modules: all.iter().copied().chain(upstream).collect(),
        seen: HashSet::new(),
        budget,
    };

    let system = cil::link(system_files, budget)?;
    let mut scope = Scope::new(&system, system_files, false, budget)?;
    for rule in system_files.iter().flat_map(|module| &module.neverallows) {
        if let Some(neverallow) = Neverallow::resolve(rule, &mut scope)? {
            reviewer.check(Cause::System, &neverallow, &scope)?;
        }
    }
    if reach != Reach::Whole {
        reviewer.compare(upstream, platform, &system)?;
    }
    if reach == Reach::NoVendor || reach == Reach::OlderVendor && binary.is_none() {
        return Ok(reviewer.review);
    }
    drop(scope);
    drop(system);

    let whole = cil::link(&all, budget)?;
    let mut scope = Scope::new(&whole, &all[..1], false, budget)?;
    let Some(binary) = binary else {
        for rule in &platform.neverallows {
            if let Some(neverallow) = Neverallow::resolve(rule, &mut scope)? {
                reviewer.check(Cause::Vendor, &neverallow, &scope)?;
            }
        }
        reviewer.compare(upstream, platform, &whole)?;
        return Ok(reviewer.review);
    };
    let mut loaded = binary::read(binary, budget)?;
    cil::adopt_attributes(&mut loaded, &all, budget)?;
    reviewer.check_binary(platform, &loaded, &mut scope)?;
    if reach == Reach::Whole {
        reviewer.compare(upstream, platform, &loaded)?;
    }
    Ok(reviewer.review)
}

struct Reviewer<'a, 'r> {
    review: Review,
    /// Every file that a sentence can name.
    modules: Vec<&'r Module<'a>>,
    /// The pairs of a neverallow and a rule that have been counted.
    seen: HashSet<[usize; 3]>,
    budget: &'r Budget,
}

impl<'a> Reviewer<'a, '_> {
    /// Returns whether the scope's policy breaks the neverallow.
    fn check(&mut self, cause: Cause, neverallow: &Neverallow, scope: &Scope) -> Result<bool> {
        let overlaps = neverallow.overlaps(scope.policy, self.budget)?;
        for overlap in &overlaps {
            self.count_breach(cause, overlap, neverallow, scope)?;
        }
        Ok(!overlaps.is_empty())
    }

    /// What the binary policy allows is traced to a line of the files, or else it is a patch.
    fn check_binary(
        &mut self,
        platform: &Module<'a>,
        loaded: &Policy<'a>,
        files: &mut Scope<'a, '_>,
    ) -> Result<()> {
        self.review.has_binary = true;
        let modules = [platform];
        let mut scope = Scope::new(loaded, &modules, false, self.budget)?;
        let in_files: Vec<Option<u32>> =
            loaded.symbols.iter().map(|it| files.policy.symbol_ids.get(it.name).copied()).collect();
        for rule in &platform.neverallows {
            let Some(neverallow) = Neverallow::resolve(rule, &mut scope)? else { continue };
            let overlaps = neverallow.overlaps(loaded, self.budget)?;
            if overlaps.is_empty() {
                continue;
            }
            let Some(written) = Neverallow::resolve(rule, files)? else { continue };
            let sources = written.overlaps(files.policy, self.budget)?;
            let names = &loaded.classes[neverallow.access.class].permissions;
            let class = &files.policy.classes[written.access.class];
            let mut tracer = Tracer {
                sources: &sources,
                is_used: vec![false; sources.len()],
                types: &in_files,
                permissions: names.iter().map(|name| class.bit(name)).collect(),
            };
            for overlap in overlaps {
                if let Some(patch) = tracer.untraced(overlap, self.budget)? {
                    self.count_breach(Cause::Patch, &patch, &neverallow, &scope)?;
                }
            }
            if self.review.reach == Reach::Whole {
                for (overlap, _) in sources.iter().zip(tracer.is_used).filter(|it| it.1) {
                    self.count_breach(Cause::Vendor, overlap, &written, files)?;
                }
            }
        }
        Ok(())
    }

    /// A stock neverallow that the device's own imply has been checked with them.
    fn compare(
        &mut self,
        upstream: Option<&Module<'a>>,
        platform: &Module<'a>,
        policy: &Policy<'a>,
    ) -> Result<()> {
        let Some(upstream) = upstream else { return Ok(()) };
        // Even a quarterly release adds types, and relaxes neverallows for them.
        let types = |module: &Module<'a>| module.types.iter().copied().collect::<HashSet<_>>();
        let is_same_release = types(upstream) == types(platform);
        self.review.upstream =
            if is_same_release { Upstream::Compared } else { Upstream::OtherRelease };

        let (own_file, stock_file) = ([platform], [upstream]);
        let mut own: Vec<Vec<Neverallow>> = policy.classes.iter().map(|_| Vec::new()).collect();
        let mut scope = Scope::new(policy, &own_file, false, self.budget)?;
        for rule in &platform.neverallows {
            if let Some(neverallow) = Neverallow::resolve(rule, &mut scope)? {
                own[neverallow.access.class].push(neverallow);
            }
        }
        let mut scope = Scope::new(policy, &stock_file, false, self.budget)?;
        for rule in &upstream.neverallows {
            let Some(stock) = Neverallow::resolve(rule, &mut scope)? else { continue };
            let Some(gap) = gap(&stock, &own[stock.access.class], self.budget)? else { continue };
            if !self.check(Cause::Upstream, &stock, &scope)? {
                let faults = tally(&mut self.review, Cause::Weakened, topic(&stock, &scope)?);
                if faults.examples.len() < MAX_EXAMPLES {
                    faults.examples.push(describe_gap(&gap, &stock, policy, &self.modules));
                }
            }
        }
        Ok(())
    }

    fn count_breach(
        &mut self,
        cause: Cause,
        overlap: &Overlap,
        neverallow: &Neverallow,
        scope: &Scope,
    ) -> Result<()> {
        let [high, low] = overlap.rule_id();
        let id = [neverallow.rule.source.as_ptr().addr(), high, low];
        if !self.seen.insert(id) {
            return Ok(());
        }
        self.budget.keep(2 * id.len())?;
        let faults = tally(&mut self.review, cause, topic(neverallow, scope)?);
        if faults.examples.len() < MAX_EXAMPLES {
            let sentence =
                describe_overlap(overlap, neverallow, scope.policy, &self.modules, self.budget);
            faults.examples.push(sentence?);
        }
        Ok(())
    }
}

/// Counts one more fault of a kind.
fn tally(review: &mut Review, cause: Cause, topic: Topic) -> &mut Faults {
    let known = review.faults.iter().position(|it| (it.cause, it.topic) == (cause, topic));
    let index = known.unwrap_or_else(|| {
        review.faults.push(Faults { cause, topic, count: 0, examples: Vec::new() });
        review.faults.len() - 1
    });
    review.faults[index].count += 1;
    &mut review.faults[index]
}

fn topic(neverallow: &Neverallow, scope: &Scope) -> Result<Topic> {
    let Neverallow { rule, pairs, access } = neverallow;
    let targets_are = |attribute| {
        pairs
            .targets
            .as_ref()
            .zip(scope.policy.find(attribute))
            .is_some_and(|(it, all)| it.is_subset(all))
    };
    Ok(if access.commands.is_some() {
        Topic::Extended
    } else if scope.needs_expanded_attribute(rule.source)?
        || scope.needs_expanded_attribute(rule.target)?
    {
        Topic::BuildOnly
    } else if targets_are("property_type") {
        Topic::Property
    } else if targets_are("debugfs_type") {
        Topic::Debugfs
    } else {
        Topic::General
    })
}

/// Looks for what a binary policy allows against one neverallow among what its files allow.
struct Tracer<'a, 't> {
    sources: &'t [Overlap<'a>],
    is_used: Vec<bool>,
    /// The files' numbers for the binary policy's types and permissions.
    types: &'t [Option<u32>],
    permissions: Vec<Option<u32>>,
}

impl Tracer<'_, '_> {
    /// The overlap, cut down to the first pair of types that the files do not account for.
    fn untraced<'a>(
        &mut self,
        overlap: Overlap<'a>,
        budget: &Budget,
    ) -> Result<Option<Overlap<'a>>> {
        for source in Rc::clone(&overlap.pairs.sources).iter() {
            for target in overlap.pairs.row(source).iter() {
                budget.work(4 * self.sources.len() + self.permissions.len())?;
                let mut granted = 0;
                if let (Some(source), Some(target)) =
                    (self.types[source as usize], self.types[target as usize])
                {
                    for (written, is_used) in self.sources.iter().zip(&mut self.is_used) {
                        if written.pairs.contains(source, target) {
                            granted |= written.permissions;
                            *is_used = true;
                        }
                    }
                }
                let is_granted = |bit: &Option<u32>| bit.is_some_and(|bit| granted >> bit & 1 == 1);
                let traced = self.permissions.iter().zip(0..).filter(|(bit, _)| is_granted(bit));
                let permissions =
                    traced.fold(overlap.permissions, |left, (_, bit)| left & !(1 << bit));
                if permissions != 0 {
                    let pairs = Pairs::one(source, crate::bits::Bits::one(target));
                    return Ok(Some(Overlap { pairs, permissions, ..overlap }));
                }
            }
        }
        Ok(None)
    }
}
