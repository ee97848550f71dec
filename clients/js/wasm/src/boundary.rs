//! How values cross between JavaScript and Rust: as JSON, checked on the way in.

use js_sys::{ArrayBuffer, Reflect, Uint8Array, JSON};
use serde::{de::DeserializeOwned, Serialize};
use serde_json::Value;
use taco_core::evidence::MAX_BUNDLE_BYTES;
use wasm_bindgen::prelude::*;

use crate::Failure;

#[wasm_bindgen(raw_module = "../primitives/boundary.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = toJson)]
    fn to_json(value: &JsValue) -> Result<Option<String>, JsValue>;

    #[wasm_bindgen(js_name = errorOf)]
    fn error_of(failure: JsValue) -> JsValue;
}

/// What a function throws: the SDK's error for a [`Failure`], or one that JavaScript itself threw.
pub struct Thrown(pub JsValue);

/// The bytes of a user's file.
pub struct File(pub Vec<u8>);

pub trait FromJs: Sized {
    /// `name` is what an error calls the value.
    fn from_js(name: &str, value: JsValue) -> Result<Self, Thrown>;
}

pub trait ToJs {
    fn into_js(self) -> JsValue;
}

impl<T: Serialize> ToJs for T {
    fn into_js(self) -> JsValue {
        to_js(&self)
    }
}

impl<T: DeserializeOwned> FromJs for T {
    fn from_js(name: &str, value: JsValue) -> Result<Self, Thrown> {
        let json = to_json(&value).map_err(Thrown)?;
        // Through a `Value`, so that an error names no place in a text that the user never wrote.
        let value: Value = serde_json::from_str(json.as_deref().unwrap_or("null"))
            .map_err(|error| Failure::bad_input(format!("`{name}`: {error}")))?;
        Ok(serde_path_to_error::deserialize(value).map_err(|error| misfit(name, &error))?)
    }
}

impl FromJs for File {
    fn from_js(name: &str, value: JsValue) -> Result<Self, Thrown> {
        if !ArrayBuffer::is_view(&value) {
            let cause = format!("`{name}`: expected the bytes of a file, as a Uint8Array");
            return Err(Failure::bad_input(cause).into());
        }
        let bytes = Uint8Array::new(&value);
        if bytes.length() as usize > MAX_BUNDLE_BYTES {
            let cause = format!("the file is larger than the limit of {MAX_BUNDLE_BYTES} bytes");
            return Err(Failure::bad_input(cause).into());
        }
        Ok(File(bytes.to_vec()))
    }
}

/// Names the part of an argument that is at fault, and what it must be in JavaScript's words.
fn misfit(name: &str, error: &serde_path_to_error::Error<serde_json::Error>) -> Failure {
    let path = match error.path().to_string() {
        root if root == "." => String::new(),
        index if index.starts_with('[') => index,
        key => format!(".{key}"),
    };
    let cause = error.inner().to_string();
    let wanted = cause.rsplit_once(", expected ").filter(|_| cause.starts_with("invalid "));
    let wanted = wanted.and_then(|(_, wanted)| match wanted {
        "f64" => Some("a number"),
        "u8" | "u16" | "u32" | "u64" | "usize" => Some("a whole number, not negative or too large"),
        "a string" | "a boolean" => Some(wanted),
        "a sequence" => Some("a list"),
        _ => (wanted == "a map" || wanted.starts_with("struct ")).then_some("an object"),
    });
    Failure::bad_input(match wanted {
        Some(wanted) => format!("`{name}{path}` must be {wanted}"),
        None => format!("`{name}{path}`: {cause}"),
    })
}

pub fn to_js(value: &impl Serialize) -> JsValue {
    let json = serde_json::to_string(value).unwrap_or_default();
    JSON::parse(&json).unwrap_or(JsValue::NULL)
}

impl Thrown {
    /// Whether it is a refusal of this name.
    pub fn has_code(&self, code: &str) -> bool {
        Reflect::get(&self.0, &"code".into()).is_ok_and(|its| its == code)
    }
}

impl From<Failure> for Thrown {
    fn from(failure: Failure) -> Self {
        Thrown(error_of(to_js(&failure)))
    }
}

impl From<tokoin_client_core::Error> for Thrown {
    fn from(error: tokoin_client_core::Error) -> Self {
        Failure::from(error).into()
    }
}

impl From<Thrown> for JsValue {
    fn from(Thrown(error): Thrown) -> Self {
        error
    }
}
