// A slider shows the picture that the build drew for its setting.
for (const slider of document.querySelectorAll(".slider")) {
  slider.addEventListener("input", ({ target }) => {
    const label = JSON.parse(target.dataset.labels)[target.value];
    target.setAttribute("aria-valuetext", label);
    target.previousElementSibling.textContent = label;
    const setting = [...slider.querySelectorAll("input")].map((input) => input.value);
    slider.querySelector("img").src = `${slider.dataset.stem}-${setting.join("-")}.png`;
  });
}

// A box that scrolls sideways says so (see book.css), and takes the keyboard.
const boxes = ".scroll, .pst-scrollable-table-container, div.math, .bd-article pre";
for (const box of document.querySelectorAll(boxes)) {
  const mark = () => {
    const wide = box.scrollWidth > box.clientWidth + 1;
    box.classList.toggle("scrolls", wide);
    if (wide || box.scrollHeight > box.clientHeight + 1) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  };
  // The mark changes the box's size, which an observer must not do at once.
  new ResizeObserver(() => requestAnimationFrame(mark)).observe(box);
  document.fonts.addEventListener("loadingdone", mark);
}

// A link to a folded part of the checks opens that part.
const unfold = () => document.querySelector(":target > .checks")?.setAttribute("open", "");
addEventListener("load", unfold);
addEventListener("hashchange", unfold);

// The theme's labels hide the words on these controls from screen readers.
for (const control of document.querySelectorAll("summary, .search-button-field")) {
  control.removeAttribute("aria-label");
}

// The bibliography's entries have a withdrawn role, which no longer counts as a list's item.
for (const entry of document.querySelectorAll("[role=doc-biblioentry]")) {
  entry.setAttribute("role", "listitem");
}
