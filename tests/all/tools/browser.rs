//! Headless Chromium, driven by the DevTools protocol over a pair of pipes.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(60);

const FLAGS: [&str; 8] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

/// Pixels from the left and the top of the window.
pub type Point = (f64, f64);

/// The size of the window. A narrow one is a phone's, and has touch.
#[derive(Clone, Copy)]
pub struct Screen(pub u32, pub u32);

impl Screen {
    pub const LAPTOP: Screen = Screen(1280, 720);
    pub const PHONE: Screen = Screen(390, 780);

    fn has_touch(self) -> bool {
        self.0 < 900
    }
}

pub struct Browser {
    screen: Screen,
    process: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    calls: u64,
    events: Vec<Value>,
    _profile: tempfile::TempDir,
}

impl Browser {
    /// Opens `page` at `fragment` in `$CHROMIUM`, or else in the `chromium` on the PATH.
    pub fn open(page: &Path, fragment: &str, screen: Screen) -> Browser {
        let profile = tempfile::tempdir().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        // Chromium reads commands from descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "${CHROMIUM:-chromium}" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh"])
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (answers, (sender, messages)) = (BufReader::new(process.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            answers.split(0).map_while(Result::ok).try_for_each(|it| sender.send(serde_json::from_slice(&it).unwrap()))
        });
        let mut browser =
            Browser { screen, process, messages, session: None, calls: 0, events: Vec::new(), _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attached = browser.call("Target.attachToTarget", json!({"targetId": target["targetId"], "flatten": true}));
        browser.session = Some(attached["sessionId"].clone());
        for domain in ["Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let (Screen(width, height), touch) = (screen, screen.has_touch());
        let metrics = json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": touch});
        browser.call("Emulation.setDeviceMetricsOverride", metrics);
        browser.call("Emulation.setTouchEmulationEnabled", json!({"enabled": touch, "maxTouchPoints": 2}));
        browser.call("Page.navigate", json!({"url": format!("file://{}{fragment}", page.display())}));
        browser.wait_until("location.protocol === 'file:' && document.readyState === 'complete'");
        browser
    }

    pub fn evaluate(&mut self, expression: &str) -> Value {
        let outcome = self.call("Runtime.evaluate", json!({"expression": expression, "returnByValue": true}));
        assert!(outcome.get("exceptionDetails").is_none(), "{expression}: {outcome}");
        outcome["result"]["value"].clone()
    }

    pub fn wait_until(&mut self, condition: &str) {
        let start = Instant::now();
        while self.evaluate(condition) != true {
            assert!(start.elapsed() < PATIENCE, "never true: {condition}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    pub fn text(&mut self, selector: &str) -> String {
        self.evaluate(&format!("document.querySelector({selector:?}).textContent")).as_str().unwrap().to_owned()
    }

    /// Scrolls to an element, and returns its middle.
    pub fn find(&mut self, selector: &str) -> Point {
        let at = self.evaluate(&format!(
            "{{ const it = document.querySelector({selector:?}); it.scrollIntoView({{block: 'nearest'}});
                const box = it.getBoundingClientRect(); [box.x + box.width / 2, box.y + box.height / 2] }}"
        ));
        serde_json::from_value(at).unwrap()
    }

    /// Whether all of an element is in the window, with nothing over its middle.
    pub fn shows(&mut self, selector: &str) -> bool {
        let test = format!(
            "{{ const it = document.querySelector({selector:?}), box = it.getBoundingClientRect();
                box.top >= -1 && box.left >= -1 && box.bottom <= innerHeight + 1 && box.right <= innerWidth + 1
                    && it.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2)) }}"
        );
        self.evaluate(&test) == true
    }

    /// Clicks or taps in the middle of an element.
    pub fn click(&mut self, selector: &str) {
        let at = self.find(selector);
        self.put_down(at);
        self.lift(at);
    }

    pub fn put_down(&mut self, at: Point) {
        self.evaluate("window.clicked = false; addEventListener('click', () => clicked = true, true)");
        if self.screen.has_touch() { self.touch("touchStart", &[at]) } else { self.mouse("mousePressed", at) }
    }

    /// Returns once the page has had the click.
    pub fn lift(&mut self, at: Point) {
        if self.screen.has_touch() {
            self.touch("touchEnd", &[])
        } else {
            self.mouse("mouseReleased", at)
        }
        self.wait_until("clicked");
    }

    /// Moves the mouse or some fingers, each from one point to another.
    pub fn drag(&mut self, ways: &[(Point, Point)]) {
        let part = |share: f64| -> Vec<Point> {
            ways.iter().map(|(a, b)| (a.0 + (b.0 - a.0) * share, a.1 + (b.1 - a.1) * share)).collect()
        };
        let mut send = |touch: &str, mouse: &str, points: Vec<Point>| match self.screen.has_touch() {
            true => self.touch(touch, if touch == "touchEnd" { &[] } else { &points }),
            false => self.mouse(mouse, points[0]),
        };
        send("touchStart", "mousePressed", part(0.0));
        (1..=8).for_each(|step| send("touchMove", "mouseMoved", part(f64::from(step) / 8.0)));
        send("touchEnd", "mouseReleased", part(1.0));
    }

    fn mouse(&mut self, kind: &str, (x, y): Point) {
        let buttons = u8::from(kind != "mouseReleased");
        let event = json!({"type": kind, "x": x, "y": y, "button": "left", "buttons": buttons, "clickCount": 1});
        self.call("Input.dispatchMouseEvent", event);
    }

    fn touch(&mut self, kind: &str, fingers: &[Point]) {
        let points: Value = fingers.iter().enumerate().map(|(id, (x, y))| json!({"id": id, "x": x, "y": y})).collect();
        self.call("Input.dispatchTouchEvent", json!({"type": kind, "touchPoints": points}));
    }

    pub fn press(&mut self, key: &str) {
        // Chromium acts on these two itself only if they come with their codes.
        let (code, text) = match key {
            " " => (32, " "),
            "Tab" => (9, ""),
            _ => (0, ""),
        };
        for kind in ["keyDown", "keyUp"] {
            let event = json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text});
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    pub fn prefer_theme(&mut self, theme: &str) {
        self.call(
            "Emulation.setEmulatedMedia",
            json!({"features": [{"name": "prefers-color-scheme", "value": theme}]}),
        );
    }

    /// Everything that has reached the console, uncaught errors and blocked requests included.
    pub fn console(&self) -> Vec<&Value> {
        let kinds = ["Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded"];
        self.events.iter().filter(|event| kinds.iter().any(|kind| event["method"] == *kind)).collect()
    }

    pub fn requests(&self) -> Vec<&str> {
        let sent = self.events.iter().filter(|event| event["method"] == "Network.requestWillBeSent");
        sent.filter_map(|event| event["params"]["request"]["url"].as_str()).collect()
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        let silence = "Chromium does not answer: install it, or set CHROMIUM to its path";
        self.process.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes()).expect(silence);
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect(silence);
            if message["id"] == self.calls {
                assert!(message.get("error").is_none(), "{method}: {message}");
                return message["result"].clone();
            }
            self.events.push(message);
        }
    }
}

impl Drop for Browser {
    /// Chromium shuts down when its command pipe closes, which `wait` does first.
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}
