//! Threads of their own for the methods that go on working after their reply.
//!
//! `chainHead_v1_storage` and `archive_v1_storage` hold a thread until their reader has taken every
//! item. On the server's threads, a reader who stops would shut out doors and wallets.

use std::{io, sync::Arc, time::Duration};

use futures::{future::BoxFuture, FutureExt};
use sc_rpc::SubscriptionTaskExecutor;
use sc_rpc_server::RpcSpawnHandle;
use sp_core::traits::SpawnNamed;
use tokio::runtime::{Builder, Runtime};

/// The most operations that read the state or call the runtime at once.
const OPERATIONS: usize = 16;
/// How long a task of [`Streams::timed`] lives.
const LIFE: Duration = Duration::from_secs(60);

pub struct Streams {
    spawner: RpcSpawnHandle,
    runtime: Option<Runtime>,
}

#[derive(Clone)]
struct Timed(RpcSpawnHandle);

impl Streams {
    pub fn start() -> io::Result<Self> {
        let runtime = Builder::new_multi_thread()
            .thread_name("rpc-streams")
            .worker_threads(2)
            .max_blocking_threads(OPERATIONS)
            .enable_all()
            .build()?;
        let spawner = RpcSpawnHandle::new(runtime.handle().clone());
        Ok(Streams { spawner, runtime: Some(runtime) })
    }

    /// For tasks that end with their connection.
    pub fn untimed(&self) -> SubscriptionTaskExecutor {
        Arc::new(self.spawner.clone())
    }

    /// For those that can outlive it: an archive query whose reader has left never gives its thread
    /// back, and a broadcast tries again after every block.
    pub fn timed(&self) -> SubscriptionTaskExecutor {
        Arc::new(Timed(self.spawner.clone()))
    }
}

impl Drop for Streams {
    /// Does not wait for the threads, which Tokio forbids inside another runtime.
    fn drop(&mut self) {
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}

type Task = BoxFuture<'static, ()>;

impl SpawnNamed for Timed {
    fn spawn_blocking(&self, name: &'static str, group: Option<&'static str>, task: Task) {
        self.0.spawn_blocking(name, group, timed(task));
    }

    fn spawn(&self, name: &'static str, group: Option<&'static str>, task: Task) {
        self.0.spawn(name, group, timed(task));
    }
}

fn timed(task: Task) -> Task {
    async { tokio::time::timeout(LIFE, task).await.unwrap_or_default() }.boxed()
}
