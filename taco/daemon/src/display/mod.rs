//! Where the door's code is shown.

mod file;
mod page;

use std::net::SocketAddr;

use taco_core::controller::CODE_DIGITS;
use tokoin_protocol::tokoin::DoorCode;

use self::{file::CodeFile, page::Page};
use crate::{
    config::Screen,
    failure::{Failure, Result},
};

pub struct Display {
    file: Option<CodeFile>,
    page: Option<Page>,
}

impl Display {
    pub fn open(screen: &Screen) -> Result<Self> {
        let page = screen.listen.map(|address| Page::serve(address, screen.secret.as_deref()));
        let page = page.transpose()?;
        Ok(Display { file: screen.file.as_deref().map(CodeFile::open).transpose()?, page })
    }

    pub fn page_address(&self) -> Option<SocketAddr> {
        self.page.as_ref().map(|page| page.address)
    }

    /// Yields a failure only when the last code was shown, so that it is told once.
    pub fn show(&mut self, code: DoorCode) -> Option<Failure> {
        let digits = format!("{code:0CODE_DIGITS$}");
        if let Some(page) = &self.page {
            page.show(&digits);
        }
        self.file.as_mut()?.show(&digits)
    }
}
