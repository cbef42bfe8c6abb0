for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    const valueOf = row => Number(row.cells[heading.cellIndex].dataset.v);
    for (const other of heading.parentElement.children) {
      other.ariaSort = null;
    }
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    body.append(...[...body.rows].sort((a, b) => sign * (valueOf(a) - valueOf(b))));
  });
}

// A saved figure takes along the page's styles and the marks of the bins, so that it stands alone.
function svgOf(figure) {
  const svg = figure.querySelector("svg").cloneNode(true);
  const style = document.createElementNS(svg.namespaceURI, "style");
  style.textContent = document.querySelector("style").textContent;
  svg.prepend(style, ...[...document.querySelectorAll("defs")].map(marks => marks.cloneNode(true)));
  svg.removeAttribute("style");
  svg.setAttribute("width", svg.viewBox.baseVal.width);
  svg.setAttribute("height", svg.viewBox.baseVal.height);
  return new XMLSerializer().serializeToString(svg).replaceAll("<use href=", '<use xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href=');
}

for (const figure of document.querySelectorAll("figure")) {
  const link = figure.querySelector("figcaption").appendChild(document.createElement("a"));
  link.textContent = "Save as SVG";
  link.download = `${figure.querySelector("h2").textContent.toLowerCase().replace(/\W+/g, "-")}.svg`;
  link.href = URL.createObjectURL(new Blob([svgOf(figure)], { type: "image/svg+xml" }));
}
