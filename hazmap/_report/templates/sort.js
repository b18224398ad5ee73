const table = document.querySelector("#places table");
const body = table.tBodies[0];
const headings = [...table.tHead.rows[0].cells];
const byName = new Intl.Collator(undefined, { numeric: true }).compare;
headings.forEach((heading, column) => {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  heading.addEventListener("click", () => {
    const now = heading.getAttribute("aria-sort");
    const rising = now ? now === "descending" : column === 0;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
    const key = (row) => row.cells[column].dataset.sort;
    const order = column === 0 ? byName : (a, b) => a - b;
    // A site with no value stays last either way.
    const rows = [...body.rows].sort(
      (a, b) => !key(a) - !key(b) || (rising ? 1 : -1) * order(key(a), key(b)),
    );
    for (const row of rows) body.append(row);
  });
});
