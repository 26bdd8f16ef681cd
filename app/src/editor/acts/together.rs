//! Sending the saves of many rows in one request.

use std::cell::RefCell;
use std::rc::Rc;

use cardwright_core::Value;
use cardwright_model::{Save, Saved};
use js_sys::Promise;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::{JsFuture, future_to_promise};

use crate::browser::net::{self, NetError};
use crate::browser::sleep;

/// Well within what the server takes in one request.
const MOST_BYTES: usize = 8 << 20;
const MOST_SAVES: usize = 2000;

#[derive(Default)]
struct Batch {
    saves: Vec<(i64, Save)>,
    bytes: usize,
    has_left: bool,
    answers: Vec<Result<Saved, NetError>>,
}

thread_local! {
    static LATEST: RefCell<Option<(Rc<RefCell<Batch>>, Promise)>> = const { RefCell::new(None) };
}

fn begin(url: String) -> (Rc<RefCell<Batch>>, Promise) {
    let batch = Rc::new(RefCell::new(Batch::default()));
    let own = batch.clone();
    let answered = future_to_promise(async move {
        // Every row of one act joins before this is over.
        sleep(0).await;
        own.borrow_mut().has_left = true;
        let saves = std::mem::take(&mut own.borrow_mut().saves);
        let answers = match net::post::<Vec<Result<Saved, String>>>(&url, &saves).await {
            Ok(answers) => answers.into_iter().map(|answer| answer.map_err(NetError::Refused)).collect(),
            Err(error) => vec![Err(error); saves.len()],
        };
        own.borrow_mut().answers = answers;
        Ok(JsValue::NULL)
    });
    (batch, answered)
}

pub async fn save(url: String, id: i64, save: Save) -> Result<Saved, NetError> {
    let has_room = |batch: &Batch| !batch.has_left && batch.bytes < MOST_BYTES && batch.saves.len() < MOST_SAVES;
    let (batch, answered) = LATEST.take().filter(|(batch, _)| has_room(&batch.borrow())).unwrap_or_else(|| begin(url));
    LATEST.set(Some((batch.clone(), answered.clone())));
    let place = batch.borrow().saves.len();
    batch.borrow_mut().bytes += save.record.values.iter().map(Value::bytes).sum::<usize>();
    batch.borrow_mut().saves.push((id, save));
    let _ = JsFuture::from(answered).await;
    let unanswered = || Err(NetError::Unreachable);
    batch.borrow_mut().answers.get_mut(place).map_or_else(unanswered, |answer| std::mem::replace(answer, unanswered()))
}
