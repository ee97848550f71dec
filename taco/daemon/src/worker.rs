//! A thread that takes jobs in order, and has finished them all once its handle is dropped.

use std::{
    sync::mpsc,
    thread::{self, JoinHandle},
};

pub struct Worker<Job> {
    jobs: Option<mpsc::Sender<Job>>,
    thread: Option<JoinHandle<()>>,
}

impl<Job: Send + 'static> Worker<Job> {
    pub fn start(work: impl FnOnce(mpsc::Receiver<Job>) + Send + 'static) -> Self {
        let (sender, jobs) = mpsc::channel();
        Worker { jobs: Some(sender), thread: Some(thread::spawn(move || work(jobs))) }
    }

    pub fn give(&self, job: Job) {
        if let Some(jobs) = &self.jobs {
            jobs.send(job).ok();
        }
    }
}

impl<Job> Drop for Worker<Job> {
    fn drop(&mut self) {
        self.jobs = None;
        self.thread.take().map(JoinHandle::join);
    }
}
