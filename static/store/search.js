// Suggestions while typing. The box becomes a combobox only once this has run.
for (const form of document.querySelectorAll(".search-box[action='/search']")) {
  const input = form.elements.q;
  const list = form.querySelector("[role=listbox]");
  const status = form.querySelector("[aria-live]");
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  let timer, asking, active;

  const highlight = (option) => {
    active?.removeAttribute("aria-selected");
    active = option;
    active?.setAttribute("aria-selected", "true");
    if (active) input.setAttribute("aria-activedescendant", active.id);
    else input.removeAttribute("aria-activedescendant");
  };

  const optionFor = (product) => {
    const href = `/products/${encodeURIComponent(product.slug)}`;
    const option = element("a", { id: `suggestion-${product.id}`, href, tabIndex: -1 });
    const src = product.thumbnail_url;
    option.setAttribute("role", "option");
    option.append(
      src ? element("img", { className: "thumb", alt: "", src }) : element("i", { className: "thumb" }),
      element("span", { textContent: product.name, dir: "auto" }),
      element("b", { textContent: product.price_text }),
    );
    return option;
  };

  const show = (products) => {
    highlight(null);
    list.replaceChildren(...products.map(optionFor));
    list.hidden = !products.length;
    input.setAttribute("aria-expanded", !list.hidden);
    status.textContent = list.hidden ? "" : `${status.dataset.found} ${products.length}`;
  };

  const stopAsking = () => {
    clearTimeout(timer);
    asking?.abort(); // On a slow network an older answer could otherwise arrive last.
  };

  const close = () => {
    stopAsking();
    show([]);
  };

  const ask = async () => {
    asking = new AbortController();
    try {
      const address = `/api/search/suggestions?${new URLSearchParams({ q: input.value })}`;
      const headers = { "Accept-Language": document.documentElement.lang };
      const reply = await fetch(address, { signal: asking.signal, headers });
      show((await reply.json()).data.suggestions);
    } catch (error) {
      if (error.name !== "AbortError") show([]);
    }
  };

  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  close();

  input.addEventListener("input", () => {
    if (input.value.trim().length < 2) return close();
    stopAsking();
    highlight(null);
    timer = setTimeout(ask, 180);
  });
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault()); // Or blur would close it.
  input.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing) return;
    if (event.key === "ArrowDown") highlight(active ? active.nextSibling : list.firstChild);
    else if (event.key === "ArrowUp") highlight(active ? active.previousSibling : list.lastChild);
    else if (event.key === "Escape") close();
    else if (event.key === "Enter" && active) active.click();
    else return;
    event.preventDefault();
  });
}
