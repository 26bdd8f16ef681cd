//! Children that may borrow.

use leptos::children::{ChildrenOptContainer, ToChildren};
use leptos::prelude::*;

/// As Leptos's `Children`, but built at once, so that a page can use what it was lent without cloning it first.
pub struct Content(AnyView);

impl<F: FnOnce() -> V, V: IntoAny> ToChildren<F> for Content {
    fn to_children(build: F) -> Content {
        Content(build().into_any())
    }
}

impl<V: IntoAny> ToChildren<ChildrenOptContainer<V>> for Content {
    fn to_children(text: ChildrenOptContainer<V>) -> Content {
        Content(text.0.into_any())
    }
}

impl IntoRender for Content {
    type Output = AnyView;

    fn into_render(self) -> AnyView {
        self.0
    }
}
