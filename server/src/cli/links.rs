//! `cardwright links`

use cardwright_backend::remote::http::Guard;
use cardwright_model::JobKind;

use super::collections::Named;
use super::output::{say, watch};
use crate::Result;
use crate::jobs::link_check;
use crate::store::Store;

#[derive(clap::Args)]
pub struct Links {
    #[command(flatten)]
    named: Named,
}

impl Links {
    pub(super) async fn run(self, store: &Store) -> Result<()> {
        let collection = self.named.find(store).await?;
        let mut run = link_check::start(store, &collection, None).await?;
        watch(&mut run, "Checking links");
        // Whoever runs a command can reach what this machine can.
        let result = link_check::check(&mut run, &collection, Guard::anywhere()).await;
        let progress = run.finish(result).await?;
        say(format_args!("{}: {}.", collection.slug, progress.summary(JobKind::LinkCheck)))
    }
}
