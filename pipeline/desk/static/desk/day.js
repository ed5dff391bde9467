// What each of a day's pages does: going to another date.

document.getElementById("date").addEventListener("change", ({ target }) => {
  if (target.value && target.checkValidity()) location.pathname = location.pathname.replace(/\d{4}-\d\d-\d\d/, target.value);
});
