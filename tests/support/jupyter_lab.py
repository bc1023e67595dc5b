"""Drive a real JupyterLab on localhost with the Chromium found on PATH."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
PATIENCE = 300  # seconds
SETTINGS = {
    # JupyterLab draws only the cells in view, unless told otherwise.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}

FAULTS = r"""() => {
  const faults = [];
  document.querySelectorAll('.jp-Notebook .jp-Cell').forEach((cell, index) => {
    const fault = (kind, text) => faults.push(`cell ${index + 1}: ${kind}: ${text.trim()}`);
    const all = selector => cell.querySelectorAll(selector);
    for (const node of all('mjx-merror, [data-mjx-error]'))
      fault('MathJax error', node.getAttribute('data-mjx-error') || node.textContent);
    for (const node of all('mjx-mtext[style*="red"], g[data-mml-node="mtext"][fill="red"]'))
      fault('unknown TeX command', node.closest('mjx-container').textContent);
    for (const node of all('[data-mime-type="application/vnd.jupyter.stderr"]'))
      fault('warning or error', node.textContent);
    for (const node of all('.jp-OutputArea-output, .jp-MarkdownOutput')) {
      const copy = node.cloneNode(true);
      const literal = node.matches('.jp-RenderedText') ? 'code' : 'code, pre';
      copy.querySelectorAll(`mjx-container, style, script, ${literal}`).forEach(part => part.remove());
      const tex = copy.textContent.match(/.{0,30}(\\[a-zA-Z]{2,}|[_^]\{|\$\$|\$[a-zA-Z][^$\s]*\$).{0,60}/);
      if (tex) fault('raw TeX', tex[0]);
      if (/Error displaying widget|Loading widget|^<[\w.]+( object| at 0x| size)/.test(copy.textContent))
        fault('not drawn', copy.textContent);
    }
    const edge = cell.getBoundingClientRect().right;
    for (const node of all('mjx-math, mjx-container > svg')) {
      const parts = [node, ...node.querySelectorAll('mjx-c')];
      const over = Math.max(...parts.map(part => part.getBoundingClientRect().right)) - edge;
      if (over > 1) fault('formula too wide', `${Math.round(over)} px, ${node.parentNode.textContent}`);
    }
    for (const node of all('img'))
      if (node.complete && !node.naturalWidth && !node.src.includes('svg')) fault('broken image', node.alt);
  });
  return faults;
}"""


def find_browser():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


@contextmanager
def serve(root):
    """Start JupyterLab in `root`, away from the user's own settings, and yield its address and token."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        home = Path(scratch)
        for name, settings in SETTINGS.items():
            path = home / f"config/lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(settings))
        token = secrets.token_hex()
        folders = {f"JUPYTER_{kind.upper()}_DIR": str(home / kind) for kind in ("config", "data", "runtime")}
        command = [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
            *("--port=0", "--expose-app-in-browser", "--LabApp.extension_manager=readonly"),
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
        environment = os.environ | folders | {"JUPYTER_TOKEN": token, "IPYTHONDIR": str(home / "ipython")}
        with (home / "log").open("w") as log:
            server = subprocess.Popen(command, cwd=root, env=environment, stdout=log, stderr=log)
            try:
                yield f"http://127.0.0.1:{_port(server, home)}", token
            finally:
                server.terminate()
                server.wait(PATIENCE)


def _port(server, home):
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        for path in home.glob("runtime/jpserver-*.json"):
            if (text := path.read_text()).rstrip().endswith("}"):
                return json.loads(text)["port"]
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


@contextmanager
def browse():
    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=quiet)
        try:
            yield browser
        finally:
            browser.close()


def window(browser, server):
    """JupyterLab in a page as wide as a small laptop's. It is slow to load, so the tests share one."""
    address, token = server
    page = browser.new_page(viewport={"width": 1280, "height": 1000}, reduced_motion="reduce")
    page.set_default_timeout(PATIENCE * 1000)
    page.goto(f"{address}/lab?token={token}")
    page.wait_for_function("window.jupyterapp")
    page.evaluate("jupyterapp.restored.then(() => {})")
    return page


@contextmanager
def opened(page, path, kernel=True):
    """Show one notebook in the window, with its kernel ready or with none."""
    preference = {} if kernel else {"shouldStart": False, "canStart": False}
    arguments = {"path": path, "kernelPreference": preference}
    page.evaluate(
        "async x => { window.shown = await jupyterapp.commands.execute('docmanager:open', x) }", arguments
    )
    try:
        page.evaluate("shown.revealed.then(() => {})")
        if kernel:
            page.wait_for_function("shown.sessionContext.session?.kernel?.status === 'idle'")
        yield
    finally:
        page.evaluate("shown.sessionContext.shutdown().then(() => shown.dispose())")


def run_all(page):
    """Run every cell afresh, and wait until the formulas and widgets are drawn."""
    page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs').then(() => {})")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")
    page.evaluate("document.querySelectorAll('.jp-Notebook details').forEach(node => node.open = true)")
    settle(page)


def settle(page):
    """Wait until the page has stopped changing."""
    state = "document.querySelector('.jp-Notebook').querySelectorAll('*').length"
    before, steady = None, 0
    while steady < 4:
        page.wait_for_timeout(400)
        now = page.evaluate(state)
        before, steady = now, steady + 1 if now == before else 0


def faults(page):
    """What a reader would see as broken, a line for each."""
    return [fault[:200] for fault in dict.fromkeys(page.evaluate(FAULTS))]


def move_slider(page):
    """Move the first slider with the mouse, and wait for the picture in its cell to change."""
    cell = page.locator(".jp-Cell", has=page.locator(".noUi-handle")).first
    pictures = "cell => [...cell.querySelectorAll('img')].map(image => image.src).join()"
    before = cell.evaluate(pictures)
    assert before, "the slider has no picture"
    cell.locator(".noUi-handle").first.hover()
    handle, track = (cell.locator(part).first.bounding_box() for part in (".noUi-handle", ".noUi-base"))
    share = 0.8 if handle["x"] < track["x"] + track["width"] / 2 else 0.2
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], handle["y"] + handle["height"] / 2, steps=3)
    page.mouse.up()
    changed = f"([cell, before]) => ![before, ''].includes(({pictures})(cell))"
    page.wait_for_function(changed, arg=[cell.element_handle(), before], timeout=60_000)
