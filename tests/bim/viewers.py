"""Run engines that share no code with the product: web-ifc, the Khronos validator, and three.js in Chromium."""

import io
import json
import os
import shutil
import subprocess
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from PIL import Image

HERE = Path(__file__).parent
INSTALL = "npm install --prefix tests/bim --no-package-lock"
BROWSER_OPTIONS = [
    "--headless",
    "--no-sandbox",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
]


def _missing(reason):
    (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(reason)


def _need_packages():
    for package in json.loads((HERE / "package.json").read_text("utf-8"))["devDependencies"]:
        if not (HERE / "node_modules" / package).is_dir():
            _missing(f"The npm package {package} is missing: run `{INSTALL}`")


def read(paths, folder):
    """By path: an IFC file's elements, or a GLB file's validation report."""
    node = shutil.which("node") or _missing("Node is not installed")
    _need_packages()
    subprocess.run([node, HERE / "read.mjs", folder / "read.json", *paths], check=True, timeout=300)
    return {Path(path): found for path, found in json.loads((folder / "read.json").read_text("utf-8")).items()}


def shot(path, eye, target, cut=None, width=640):
    """A camera in metres with Z up. `cut` is a point and the direction of what is cut away."""
    return {"path": path, "isIfc": path.suffix == ".ifc", "eye": eye, "target": target, "cut": cut, "width": width}


def render(shots, folder):
    """A picture for each shot."""
    programs = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    browser = next(filter(None, programs), None) or _missing("Chromium is not installed")
    _need_packages()
    pictures, errors, done = [], [], threading.Event()

    class Handler(SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=HERE)

        def do_GET(self):
            if self.path == "/shots":
                self.reply(json.dumps(shots, default=str).encode())
            elif self.path.startswith("/model/"):
                self.reply(shots[int(self.path.removeprefix("/model/"))]["path"].read_bytes())
            else:
                super().do_GET()

        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            if self.path == "/picture":
                pictures.append(Image.open(io.BytesIO(body)).convert("RGB"))
            self.reply(b"")
            if self.path == "/done":
                errors.append(body.decode())
                done.set()

        def reply(self, body):
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page = f"http://127.0.0.1:{server.server_port}/viewer.html"
        words = [browser, *BROWSER_OPTIONS, f"--user-data-dir={folder / 'profile'}", "--remote-debugging-port=0", page]
        with (folder / "browser.log").open("wb") as log, subprocess.Popen(words, stdout=log, stderr=log) as process:
            for _ in range(300):
                if done.wait(1) or process.poll() is not None:
                    break
            process.terminate()
        server.shutdown()
    assert errors == [""], errors or (folder / "browser.log").read_text("utf-8", "replace")[-2000:]
    return pictures
