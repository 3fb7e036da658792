// The filters of the ledger page. An address such as ledger.html?verdict=differs sets them.
const [verdict, evidence, paper, words] = ["verdict", "evidence", "paper", "words"]
  .map(id => document.getElementById(id));
const rows = [...document.querySelectorAll("#ledger tbody tr")];
function filter() {
  for (const row of rows)
    row.hidden = !([verdict, evidence, paper].every(choice => ["", row.dataset[choice.id]].includes(choice.value))
      && row.textContent.toLowerCase().includes(words.value.toLowerCase()));
  document.getElementById("count").textContent = `${rows.filter(row => !row.hidden).length} of ${rows.length} rows`;
}
for (const control of [verdict, evidence, paper, words]) {
  control.value = new URLSearchParams(location.search).get(control.id) ?? "";
  control.addEventListener("input", filter);
}
filter();
