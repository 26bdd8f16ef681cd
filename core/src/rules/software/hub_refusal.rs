use crate::outbound::{self, Dialect};
use crate::profile::Demand;
use crate::rules::prelude::*;
use crate::syntax::url;
use crate::vocab::rights;
use crate::{Finding, Fix, Profile};

pub static RULE: Rule = Rule {
    name: "hub-refusal",
    title: "The hub's software would refuse the record",
    explanation: "A guideline says what a hub asks for; its software decides what it takes. The record is judged as it \
        leaves, in each format that the hub harvests. Where another rule's fix would satisfy the hub, that \
        finding becomes the error.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "identifier: http://192.0.2.7/items/1",
        good: "identifier: https://digital.example.org/items/1",
    },
    default: Some(Severity::Error),
    check: Check::Elsewhere,
};

/// A demand that is not met.
pub(crate) struct Refusal<'a> {
    demand: &'a Demand,
    /// The values that are too many; where there are too few, every value of the term.
    suspects: Vec<&'a Item<'a>>,
    is_surplus: bool,
}

pub(crate) fn refusals<'a>(profile: &'a Profile, items: &'a [Item<'a>]) -> Vec<Refusal<'a>> {
    let mut refusals: Vec<Refusal> = Vec::new();
    let mut judged = None;
    for dialect in &profile.software.formats {
        let leaving = leaving(profile, items, *dialect);
        let is_same = |(one, other): (&(Term, &Item), &(Term, &Item))| one.0 == other.0 && std::ptr::eq(one.1, other.1);
        // Without refinements, a record leaves the same in each format.
        if judged
            .as_ref()
            .is_some_and(|earlier: &Vec<_>| earlier.len() == leaving.len() && earlier.iter().zip(&leaving).all(is_same))
        {
            continue;
        }
        for demand in &profile.software.demands {
            if !refusals.iter().any(|known| known.demand.terms == demand.terms) {
                refusals.extend(judge(demand, &leaving, items, profile, *dialect));
            }
        }
        judged = Some(leaving);
    }
    refusals
}

/// Whether the record has as many values of this one's sort as the hub takes.
pub(crate) fn is_one_too_many(value: &Value, profile: &Profile, items: &[Item]) -> bool {
    let is_full = |demand: &Demand| {
        let Some(most) = demand.most.filter(|_| !demand.first_only) else { return false };
        let is_read =
            |value: &Value| value.key.term().and_then(Term::element).is_some_and(|term| demand.terms.contains(&term));
        let held = || items.iter().filter(|item| is_read(item.value) && demand.counts(item.text)).count();
        is_read(value) && held() >= most && demand.counts(&value.text)
    };
    profile.software.demands.iter().any(is_full)
}

/// Takes back each choice that would only add what the hub refuses.
pub(crate) fn withdraw_refused_choices(profile: &Profile, items: &[Item], findings: &mut [Finding]) {
    let is_refused =
        |fix: &Fix| fix.replace.is_none() && fix.add.iter().any(|value| is_one_too_many(value, profile, items));
    for finding in findings.iter_mut().filter(|finding| finding.fixes.iter().any(is_refused)) {
        finding.likely &= !finding.fixes.first().is_some_and(is_refused);
        finding.fixes.retain(|fix| !is_refused(fix));
    }
}

fn leaving<'a>(profile: &Profile, items: &'a [Item<'a>], dialect: Dialect) -> Vec<(Term, &'a Item<'a>)> {
    let mut leaving = Vec::with_capacity(items.len() + 2);
    leaving.extend(items.iter().filter_map(|item| Some((outbound::term_of(item, profile, dialect)?, item))));
    outbound::with_stand_ins(
        &mut leaving,
        profile,
        dialect,
        |(term, item)| (*term, item.value.key.term(), item.text),
        |(_, item), term| (term, *item),
    );
    leaving
}

fn judge<'a>(
    demand: &'a Demand,
    leaving: &[(Term, &'a Item<'a>)],
    items: &'a [Item<'a>],
    profile: &Profile,
    dialect: Dialect,
) -> Option<Refusal<'a>> {
    let place = |(term, item): &(Term, &Item)| (outbound::rank(item, *term, profile), item.index, item.range.start);
    let mut is_demanded = [false; Term::ALL.len()];
    demand.terms.iter().for_each(|term| is_demanded[*term as usize] = true);
    let own = || leaving.iter().filter(|(term, _)| is_demanded[*term as usize]);
    let first =
        demand.first_only.then(|| own().filter(|(_, item)| demand.looks_at(item.text)).min_by_key(|one| place(one)));
    let seen = || own().filter(|one| first.is_none_or(|first| first.is_some_and(|first| std::ptr::eq(first, *one))));
    // Hubs differ in when they strip markup, so a value must do both with it and without.
    let is_marked_up = |item: &Item| item.clean().len() != item.text.len();
    let sure =
        seen().filter(|(_, item)| demand.counts(item.text) && (!is_marked_up(item) || demand.counts(item.clean())));
    if sure.take(demand.least).count() < demand.least {
        let element = |item: &&Item| item.value.key.term().and_then(Term::element);
        let mut suspects: Vec<&Item> = own().map(|(_, item)| *item).collect();
        if suspects.is_empty() && dialect == Dialect::Qualified {
            suspects.extend(items.iter().filter(|item| element(item).is_some_and(|term| demand.terms.contains(&term))));
        }
        return Some(Refusal { demand, suspects, is_surplus: false });
    }
    let most = demand.most?;
    let counted =
        || seen().filter(|(_, item)| demand.counts(item.text) || (is_marked_up(item) && demand.counts(item.clean())));
    counted().nth(most)?;
    let mut suspects: Vec<&Item> = counted().map(|(_, item)| *item).collect();
    let link = url::record_url(suspects.iter().map(|item| item.text));
    suspects.sort_by_key(|item| Some(item.text) != link);
    Some(Refusal { demand, suspects: suspects.split_off(most), is_surplus: true })
}

impl Refusal<'_> {
    fn term(&self) -> Option<Term> {
        self.demand.terms.first().copied()
    }

    fn sentence(&self, profile: &Profile) -> String {
        let hub = if profile.hub.is_empty() { "The hub" } else { &profile.hub };
        format!("{hub} refuses a record {}.", self.demand.refusal)
    }

    fn is_about(&self, finding: &Finding, profile: &Profile) -> bool {
        let term = profile.field(&finding.field).and_then(|field| field.term).and_then(Term::element);
        term.is_some_and(|term| self.demand.terms.contains(&term))
    }

    fn is_mended_by(&self, finding: &Finding, item: &Item) -> bool {
        let Some(fix) = finding.fixes.first() else { return false };
        let replaced = fix
            .replace
            .as_ref()
            .filter(|(place, _)| place.index == item.index && place.range.contains(&item.range.start));
        replaced.is_some_and(|(_, text)| self.demand.counts(text) != self.is_surplus)
    }

    /// Raises the findings whose fixes would do, and reports what is left, each with its field's id.
    pub fn settle(&self, profile: &Profile, findings: &mut [Finding]) -> Vec<(String, Report)> {
        let has_error = |finding: &Finding| finding.severity == Severity::Error && self.is_about(finding, profile);
        if findings.iter().any(has_error) {
            return Vec::new();
        }
        let mut reports = Vec::new();
        for item in &self.suspects {
            match findings.iter_mut().find(|finding| self.is_mended_by(finding, item)) {
                Some(finding) => {
                    finding.severity = Severity::Error;
                    finding.message = format!("{} {}", finding.message, self.sentence(profile));
                    if !self.is_surplus {
                        return Vec::new();
                    }
                }
                None if self.is_surplus => reports.push((item.field_id(profile).into(), self.surplus(item, profile))),
                None => {}
            }
        }
        if !self.is_surplus {
            reports.push(self.lack(profile));
        }
        reports
    }

    fn surplus(&self, item: &Item, profile: &Profile) -> Report {
        let report = item.report(self.sentence(profile));
        let is_extra = self.demand.most != Some(0);
        match self.term() {
            Some(Term::Identifier) if is_extra && url::is_thumbnail(item.text) => {
                report.or_move(Value::new(Term::Thumbnail, item.text)).or_remove().likely()
            }
            Some(Term::Identifier) if is_extra => {
                let is_no_page = !url::is_url(item.text) || url::is_file(item.text);
                report
                    .or_move(Value::new(Key::Local("Other identifier".into()), item.text))
                    .or_remove()
                    .likely_if(is_no_page)
            }
            Some(Term::Identifier) => report.or_remove(),
            Some(Term::Rights) => match rights::read(item.clean()) {
                rights::Reading::Known(licence) => report.choices([format!("License: {}", licence.label)]).or_remove(),
                _ => report.or_remove(),
            },
            _ => report.or_remove(),
        }
    }

    fn lack(&self, profile: &Profile) -> (String, Report) {
        let message = self.sentence(profile);
        let Some(item) = self.suspects.first() else {
            let is_its_field = |field: &&crate::Field| field.term.and_then(Term::element) == self.term();
            let fields = profile.fields.iter().filter(is_its_field);
            let field = fields.min_by_key(|field| std::cmp::Reverse(field.obligation));
            let advice = field.map_or(String::new(), |field| match field.is_harvested() {
                true => format!(" Fill in {}.", field.label),
                false => format!(" This collection keeps {} out of the harvest.", field.label),
            });
            let id = field.map_or(self.term().map_or("", Term::name), |field| &field.id);
            return (id.into(), Report::new(message + &advice));
        };
        let report = item.report(message);
        let report = match (self.term(), item.value.key.term()) {
            (Some(element), Some(own)) if own != element && self.demand.counts(item.clean()) => {
                report.or_add(vec![Value::new(element, item.clean())])
            }
            (Some(Term::Rights), _) => match rights::read(item.clean()) {
                rights::Reading::Known(licence) => report.or_add(vec![Value::new(Term::Rights, licence.label)]),
                _ => report,
            },
            _ => report,
        };
        (item.field_id(profile).into(), report)
    }
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let link = "identifier: https://example.org/1";
    cases(
        &RULE,
        &[
            (ORBIS, &format!("{link} ¶ identifier: https://example.org/1.jpg"), "-"),
            (
                ORBIS,
                &format!("{link} ¶ identifier: https://example.org/1.png"),
                "error ?> ∅ +https://example.org/1.png | ∅",
            ),
            (ORBIS, "identifier: https://example.org/1.pdf", "error"),
            (PA, "type: Collection", "error ?> ∅"),
            (PA, "identifier: http://192.0.2.7/1", "error ?> ∅"),
            (PA, "rights: https://creativecommons.org/licenses/by/3.0/zz/", "error ?> +CC BY 3.0 ZZ (Attribution)"),
            (PA, "license: https://creativecommons.org/licenses/by/4.0/ ¶ created: 1912", "-"),
            (MWDL, "medium: image/jpeg", "error ?> +image/jpeg"),
        ],
    );
}

#[test]
fn a_finding_whose_fix_would_do_becomes_the_error() {
    use crate::rules::testing::*;
    let spelling = &crate::rules::types::type_spelling::RULE;
    cases(
        spelling,
        &[
            (ORBIS, "type: Moving Image", "error => MovingImage"),
            (ORBIS, "type: Moving Image; Image", "warning => MovingImage"),
        ],
    );
}
