// Suggestions under the search box, as an ARIA combobox. Users' text is only ever set as text.
"use strict";

for (const input of document.querySelectorAll("input[data-suggest]")) {
  const list = document.createElement("ul");
  Object.assign(list, { id: `${input.id}-suggestions`, className: "suggestions", role: "listbox", ariaLabel: input.dataset.listLabel, hidden: true });
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
  input.setAttribute("aria-controls", list.id);
  input.after(list);
  let chosen = -1;
  let waiting;
  let latest = 0;

  function show(results) {
    list.replaceChildren(...results.map((result, position) => {
      const option = Object.assign(document.createElement("li"), { id: `${list.id}-${position}`, role: "option" });
      option.dataset.address = result.address;
      option.append(
        Object.assign(document.createElement("b"), { textContent: result.label }),
        Object.assign(document.createElement("div"), { textContent: result.about, className: "quiet" }),
      );
      return option;
    }));
    list.hidden = !results.length;
    input.ariaExpanded = String(!list.hidden);
    choose(-1);
  }

  function close() {
    clearTimeout(waiting);
    latest++;
    show([]);
  }

  function choose(position) {
    chosen = position;
    [...list.children].forEach((option, n) => { option.ariaSelected = String(n === chosen); });
    if (chosen < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[chosen].id);
  }

  async function ask() {
    const address = new URL(input.dataset.suggest, location.href);
    for (const [name, value] of new FormData(input.form)) address.searchParams.set(name, value);
    const number = ++latest;
    // With no network, the form still works as it does without this script.
    const answer = await fetch(address).then((reply) => reply.json()).catch(() => ({}));
    if (number === latest) show(answer.results ?? []);
  }

  input.addEventListener("input", () => {
    clearTimeout(waiting);
    if (input.value.trim().length < 2) close();
    else waiting = setTimeout(ask, 120);
  });
  input.addEventListener("keydown", (event) => {
    const count = list.children.length;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && count) choose((Math.max(chosen, -step) + step + count) % count);
    else if (event.key === "Enter" && chosen >= 0) location.assign(list.children[chosen].dataset.address);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", close);
  // Keeps the focus in the box, so that the list is still there when the click lands.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", (event) => {
    const option = event.target.closest("li");
    if (option) location.assign(option.dataset.address);
  });
}

// Typing a year beside a radio button chooses that button, or the year would go unheeded.
for (const input of document.querySelectorAll("input[data-chooses]")) {
  input.addEventListener("input", () => { input.parentNode.querySelector("[type=radio]").checked = true; });
}
