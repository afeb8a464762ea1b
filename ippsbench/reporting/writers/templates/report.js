const collator = new Intl.Collator(undefined, { numeric: true });

function sortBy(header) {
  const body = header.closest("table").tBodies[0];
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  const text = (row) => row.cells[header.cellIndex].textContent;
  const byText = (a, b) => sign * collator.compare(text(a), text(b));
  const byNumber = (a, b) => {
    const [x, y] = [a, b].map((row) => parseFloat(text(row).replace("<", "")));
    return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : sign * (x - y);
  };
  for (const other of header.parentNode.cells) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  const rows = [...body.rows].sort(header.classList.contains("n") ? byNumber : byText);
  body.replaceChildren();
  for (const row of rows) body.append(row);
}

for (const header of document.querySelectorAll("th")) header.onclick = () => sortBy(header);
