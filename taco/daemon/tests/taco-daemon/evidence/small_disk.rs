//! A small file system for a door's state folder, in a mount namespace of its own.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader, ErrorKind, Write},
    os::unix::fs::symlink,
    path::PathBuf,
    process::{Command, Stdio},
    sync::{
        atomic::{AtomicBool, Ordering},
        Arc,
    },
    thread::{self, JoinHandle},
};

use crate::{
    door::Door,
    program::{eventually, Running},
};

pub struct Disk {
    /// Holds the namespace. Other processes reach the disk through its working folder.
    shell: Running,
    root: PathBuf,
}

/// Another program, which takes every block and inode as soon as it is free.
pub struct Hog {
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
    folder: PathBuf,
}

impl Disk {
    /// `options` are those of tmpfs.
    pub fn fit(door: &Door, options: &str) -> Self {
        fs::create_dir(door.path("disk")).unwrap();
        let mut unshare = Command::new("unshare");
        unshare.args(["--map-root-user", "--mount", "sh"]).current_dir(door.path(""));
        let shell = unshare.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let root = PathBuf::from(format!("/proc/{}/cwd/disk", shell.id()));
        let mut disk = Disk { shell: Running(shell), root };
        assert!(disk.mount(&format!("-t tmpfs -o {options} none")), "cannot mount a small disk");
        for folder in ["state", "hog"] {
            fs::create_dir(disk.root.join(folder)).unwrap();
        }
        symlink(disk.root.join("state"), door.path("state")).unwrap();
        disk
    }

    /// Tries again while a file is being written.
    pub fn remount(&mut self, options: &str) {
        eventually("the remount", || self.mount(&format!("-o remount,{options} none")));
    }

    /// Returns once the disk is full.
    pub fn hog(&self) -> Hog {
        let (folder, stop) = (self.root.join("hog"), Arc::new(AtomicBool::new(false)));
        let (mut file, mut files) = (File::create(folder.join("blocks")).unwrap(), 0);
        let (names, stopped) = (folder.clone(), stop.clone());
        let mut take_all = move || {
            let error = std::iter::repeat_with(|| file.write(&[1; 4096])).find_map(Result::err);
            assert_eq!(error.unwrap().kind(), ErrorKind::StorageFull);
            while File::create(names.join(files.to_string())).is_ok() {
                files += 1;
            }
        };
        take_all();
        let thread = thread::spawn(move || {
            while !stopped.load(Ordering::SeqCst) {
                take_all();
                thread::sleep(std::time::Duration::from_micros(200));
            }
        });
        Hog { stop, thread: Some(thread), folder }
    }

    /// Makes the disk as large as what it holds, and so many bytes more.
    pub fn shrink_to_fit(&mut self, spare_bytes: u64) {
        let disk = rustix::fs::statvfs(&self.root).unwrap();
        self.remount(&format!(
            "size={}",
            (disk.f_blocks - disk.f_bfree) * disk.f_frsize + spare_bytes
        ));
    }

    fn mount(&mut self, words: &str) -> bool {
        let shell = &mut self.shell.0;
        let input = shell.stdin.as_mut().unwrap();
        writeln!(input, "mount --options-mode ignore {words} disk; echo $?").unwrap();
        let mut status = String::new();
        BufReader::new(shell.stdout.as_mut().unwrap()).read_line(&mut status).unwrap();
        status.trim() == "0"
    }
}

/// Gives all the room back.
impl Drop for Hog {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::SeqCst);
        self.thread.take().map(JoinHandle::join);
        for file in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            fs::remove_file(file.path()).ok();
        }
    }
}
