"use strict";
// A service worker. It keeps a driver's sheet and its files, so that they open with no signal.

const CACHE = "divisa-sheets";
const PATIENCE_MS = 4000;

async function fresh(request) {
  const [response, cache] = await Promise.all([fetch(request), caches.open(CACHE)]);
  if (response.ok) await cache.put(request, response.clone());
  else if (response.status === 404) await cache.delete(request); // its link has expired
  return response;
}

// A weak signal or a desk that is down counts as none.
async function answer(request) {
  const [asked, kept] = [fresh(request), await caches.match(request)];
  if (!kept) return asked;
  const working = asked.then((response) => (response.status >= 500 ? kept : response), () => kept);
  return Promise.race([working, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept))]);
}

// Only this sheet stays on the phone.
async function keep(addresses) {
  await Promise.all(addresses.map((address) => fresh(new Request(address))));
  const cache = await caches.open(CACHE);
  for (const old of await cache.keys()) if (!addresses.includes(old.url)) await cache.delete(old);
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("message", (event) => event.waitUntil(keep(event.data).catch(() => {})));
addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  if (method === "GET" && !url.endsWith("/marks")) event.respondWith(answer(event.request));
});
