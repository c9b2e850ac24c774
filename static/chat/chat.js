// Keeps the list of conversations, or one of them, up to date. Both pages work without this.
// A socket only says that there is news. Without one, the page asks every few seconds.
(() => {
  const POLL_MS = 4000;
  const POLL_WITH_SOCKET_MS = 45000; // A phone can lose its network without the socket noticing.
  const RETRY_MS = 3000;
  const PATIENCE_MS = 20000;

  const root = document.querySelector("[data-conversation], [data-inbox]");
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  // Throws if it is worth trying again. A refusal comes back as { problem }.
  async function post(path, values = {}) {
    const giveUp = new AbortController();
    setTimeout(() => giveUp.abort(), PATIENCE_MS);
    const body = new URLSearchParams({ csrf_token: root.dataset.csrf, ...values });
    const reply = await fetch(path, { method: "POST", body, signal: giveUp.signal });
    if (reply.status === 401) location.reload();
    if (reply.status >= 500) throw new Error(reply.statusText);
    const isJson = reply.headers.get("Content-Type") === "application/json";
    return isJson ? reply.json() : { problem: root.dataset.failed || reply.statusText };
  }

  // Runs `update` whenever there may be news, one call at a time.
  function follow(channel, update) {
    let timer, isLive, isBusy, isWanted;
    let failures = 0;

    async function refresh() {
      isWanted = true;
      if (isBusy || document.hidden) return;
      clearTimeout(timer);
      isBusy = true;
      let hasFailed = false;
      while (isWanted) {
        isWanted = false;
        await update().catch(() => (hasFailed = true));
      }
      isBusy = false;
      timer = setTimeout(refresh, isLive && !hasFailed ? POLL_WITH_SOCKET_MS : POLL_MS);
    }

    function setLive(value) {
      const hasChanged = isLive !== value;
      root.dataset.live = isLive = value;
      if (hasChanged) refresh();
    }

    function connectLater() {
      setLive(false);
      setTimeout(connect, Math.min(2 ** failures++, 60) * 1000 * (1 + Math.random()));
    }

    async function connect() {
      const { ticket } = await post("/account/messages/ticket").catch(() => ({}));
      if (!ticket || !window.WebSocket) return connectLater();
      const socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws`);
      const say = (frame) => socket.send(JSON.stringify(frame));
      socket.onopen = () => say({ type: "auth", ticket });
      socket.onclose = connectLater;
      socket.onmessage = (event) => {
        const { type } = JSON.parse(event.data);
        if (type === "authenticated") return say({ type: "subscribe", channel });
        if (type !== "subscribed") return refresh();
        failures = 0;
        setLive(true);
      };
    }

    document.addEventListener("visibilitychange", refresh);
    addEventListener("online", refresh);
    setLive(false);
    connect();
    return refresh;
  }

  function inbox() {
    let shown;
    follow("conversations", async () => {
      const { html } = await post(root.dataset.inbox);
      if (html && html !== shown) root.innerHTML = shown = html;
    });
  }

  function conversation() {
    const path = `/account/messages/${root.dataset.conversation}`;
    const [list, outgoing] = root.querySelectorAll(".chat-messages");
    const scroller = root.querySelector(".chat-scroll");
    const problem = root.querySelector("[data-problem]");
    let cursor = root.dataset.cursor;

    function add(where, html) {
      list.insertAdjacentHTML(where, html);
      for (const item of list.children) {
        const isSameDay = item.previousElementSibling?.dataset.day === item.dataset.day;
        if (isSameDay) item.querySelector(".chat-day")?.remove();
      }
    }

    function dropDelivered() {
      for (const item of outgoing.querySelectorAll("[data-id]")) {
        if (Number(item.dataset.id) <= cursor) item.remove();
      }
    }

    function mark({ read_up_to: readUpTo, hidden_ids: hiddenIds }) {
      for (const item of list.children) {
        const id = Number(item.dataset.id);
        if (id <= readUpTo) item.classList.add("read");
        if (hiddenIds.includes(id) && !item.classList.contains("removed")) {
          item.classList.add("removed");
          item.querySelector(".chat-text").textContent = root.dataset.removed;
        }
      }
    }

    // One at a time, so that messages keep their order and none is shown both sending and sent.
    let turn = Promise.resolve();
    function inTurn(step) {
      const result = turn.then(step);
      turn = result.catch(() => {});
      return result;
    }

    async function fetchNew() {
      const news = await post(`${path}/updates`, { after: cursor, seen: document.hidden ? "" : 1 });
      if (news.problem) return;
      cursor = news.cursor;
      add("beforeend", news.html);
      mark(news);
      dropDelivered();
      if (news.has_more) await fetchNew();
    }

    const refresh = follow(`conversation.${root.dataset.conversation}`, () => inTurn(fetchNew));

    root.querySelector("[data-earlier]")?.addEventListener("click", async (event) => {
      event.preventDefault();
      const link = event.currentTarget;
      link.hidden = true;
      const before = list.firstElementChild.dataset.id;
      const older = await post(`${path}/updates`, { before }).catch(() => ({}));
      if (older.html) add("afterbegin", older.html);
      link.hidden = older.has_more === false;
    });

    const form = root.querySelector(".chat-compose");
    if (!form) return;
    const box = form.elements.message_text;
    const fit = () => {
      box.style.blockSize = "auto";
      box.style.blockSize = `${box.scrollHeight + 2}px`;
    };

    // Every try has the same `draft`, so one whose reply was lost makes no second message.
    async function deliver(item, text) {
      const draft = crypto.getRandomValues(new Uint32Array(4)).join("-");
      const attempt = () => post(`${path}/send`, { message_text: text, draft }).catch(() => null);
      let sent;
      while (!(sent = await attempt())) {
        for (const meta of outgoing.querySelectorAll(".chat-meta")) {
          meta.textContent = meta.dataset.waiting;
        }
        await pause(RETRY_MS);
      }
      if (sent.problem) return giveBack(item, text, sent.problem);
      item.dataset.id = sent.id;
      dropDelivered();
      refresh();
    }

    function giveBack(item, text, reason) {
      item.remove();
      problem.textContent = reason;
      problem.hidden = false;
      box.value = [box.value, text].filter(Boolean).join("\n");
      fit();
    }

    function send(event) {
      event.preventDefault();
      const text = box.value.trim();
      if (!text) return;
      const item = root.querySelector("template").content.firstElementChild.cloneNode(true);
      item.querySelector(".chat-text").textContent = text;
      outgoing.append(item);
      box.value = "";
      problem.hidden = true;
      fit();
      box.focus();
      scroller.scrollTop = 0;
      inTurn(() => deliver(item, text));
    }

    form.addEventListener("submit", send);
    box.addEventListener("input", fit);
    box.addEventListener("keydown", (event) => {
      const hasKeyboard = matchMedia("(pointer: fine)").matches;
      if (event.key === "Enter" && hasKeyboard && !event.shiftKey && !event.isComposing) send(event);
    });
    addEventListener("beforeunload", (event) => {
      if (outgoing.querySelector("li:not([data-id])")) event.preventDefault();
    });

    // A phone's keyboard covers the page without resizing it.
    window.visualViewport?.addEventListener("resize", () => {
      const { height, offsetTop, scale } = visualViewport;
      const isCovered = scale === 1 && height < innerHeight - 1;
      root.style.insetBlock = isCovered ? `${offsetTop}px ${innerHeight - height - offsetTop}px` : "";
    });
  }

  (root.dataset.inbox ? inbox : conversation)();
})();
