//! A node that forges proofs, or replays them.

use std::{
    fs,
    sync::{Arc, Mutex},
};

use codec::Encode;
use jsonrpsee::{
    server::{Server, ServerHandle},
    types::ErrorObjectOwned,
    RpcModule,
};
use serde_json::{json, Value};
use tokoin_protocol::{
    proof::StateProof,
    rpc::{HANDOVERS, PROVE, REJECTED, SUBMIT_DEVICE_MESSAGE},
};

use super::board::{Board, UNLOCKED};
use crate::{door::Door, network::*};

type Forgery = fn(&mut StateProof);
type Lie = Box<dyn FnMut(&mut StateProof) + Send>;

/// Passes calls on to a true node, and has its way with each proof.
pub struct Liar {
    lie: Arc<Mutex<Lie>>,
    _server: ServerHandle,
}

impl Liar {
    /// Turns the board's modem to the liar, who starts out honest.
    pub async fn before(board: &mut Board<'_>) -> Liar {
        let lie: Arc<Mutex<Lie>> = Arc::new(Mutex::new(Box::new(|_| ())));
        let mut methods = RpcModule::new((board.network.node("alice").url.clone(), lie.clone()));
        for method in [PROVE, HANDOVERS, SUBMIT_DEVICE_MESSAGE] {
            let added =
                methods.register_async_method(method, move |params, shared, _| async move {
                    let refuse =
                        |error| ErrorObjectOwned::owned(REJECTED, format!("{error}"), None::<()>);
                    let answer: Value =
                        rpc(&shared.0, method, params.parse()?).await.map_err(refuse)?;
                    if method != PROVE {
                        return Ok::<_, ErrorObjectOwned>(answer);
                    }
                    let bytes = hex::decode(&answer.as_str().unwrap()[2..]).unwrap();
                    let mut proof = StateProof::from_bytes(&bytes).unwrap();
                    shared.1.lock().unwrap()(&mut proof);
                    Ok(json!(format!("0x{}", hex::encode(proof.encode()))))
                });
            added.unwrap();
        }
        let server = Server::builder().build("127.0.0.1:0").await.unwrap();
        board.modem = server.local_addr().unwrap().to_string();
        Liar { lie, _server: server.start(methods) }
    }

    fn tell(&self, lie: impl FnMut(&mut StateProof) + Send + 'static) {
        *self.lie.lock().unwrap() = Box::new(lie);
    }

    /// Has the board end the connection. It could miss the close frame of a server that stops.
    pub fn overflow(&self) {
        self.tell(|proof| proof.nodes.push(vec![0; 1 << 20]));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn forged_proofs_open_nothing_and_the_true_one_then_does() {
    let network = Network::dev().await;
    let mut board = Board::fit(&network);
    let liar = Liar::before(&mut board).await;
    let (mut running, id) = (board.run().await, board.door.order(&network));
    let forgeries: [(Forgery, &str); 3] = [
        (|proof| proof.header.state_root.0[0] ^= 1, "bad signature"),
        (|proof| proof.certificate.precommits.clear(), "not more than two thirds"),
        (|proof| proof.nodes.iter_mut().for_each(|node| node.push(0)), "does not lead"),
    ];
    for (index, (forge, complaint)) in forgeries.into_iter().enumerate() {
        liar.tell(forge);
        running.logged(complaint).await;
        if index == 0 {
            board.present(&id);
        }
    }
    assert_eq!((running.count("presented:"), running.count(UNLOCKED)), (0, 0));
    liar.tell(|_| ());
    running.logged(UNLOCKED).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn the_proofs_of_a_past_visit_open_nothing_even_with_the_flash_put_back() {
    let network = Network::dev().await;
    let mut board = Board::fit(&network);
    let liar = Liar::before(&mut board).await;
    let [flash, before] = ["flash", "flash-before"].map(|name| board.door.folder.join(name));
    fs::copy(&flash, &before).unwrap();

    let recorded = Arc::new(Mutex::new(Vec::new()));
    let recorder = recorded.clone();
    liar.tell(move |proof| recorder.lock().unwrap().push(proof.clone()));
    let mut running = board.run().await;
    // It asks for no fix, which a board that has just started may lack.
    let id = Door::mint(&network, json!({}));
    assert_eq!(network.tokoin(&format!("--key //Eve redeem {id}")).text("outcome"), "success");
    let presented = running.logged("presented: proved at block ").await;
    let claimed = running.logged("unlocking: the claim is final at block ").await;
    running.logged("closed:").await;
    drop(running);
    let replay = |block: &str| {
        let is_it = |proof: &&StateProof| proof.header.number.to_string() == block.trim();
        let old = recorded.lock().unwrap().iter().find(is_it).unwrap().clone();
        liar.tell(move |proof| *proof = old.clone());
    };

    replay(&presented);
    let mut running = board.start("network");
    running.logged("which is already proved").await;
    assert_eq!((running.count("presented:"), running.count(UNLOCKED)), (0, 0));
    drop(running);

    // The board now takes the redemption as new, and is shown the claim of its former self.
    fs::copy(&before, &flash).unwrap();
    let mut running = board.start("network");
    running.logged("claimed:").await;
    replay(&claimed);
    running.logged("withdrawn:").await;
    assert_eq!((running.count("unlocking:"), running.count(UNLOCKED)), (0, 0));
}
