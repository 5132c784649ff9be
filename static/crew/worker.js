// Keeps the page's files for use without signal. The server puts SHELL, their list, in front.
// Sheets and ticks are kept by the page itself, which also works where there is no HTTPS.
const PREFIX = "sweepplan-crew-";
const CACHE = PREFIX + SHELL.version;

self.addEventListener("install", (event) => {
  const requests = SHELL.files.map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => {
  const outdated = (name) => name.startsWith(PREFIX) && name !== CACHE;
  const cleaned = caches.keys().then((names) => Promise.all(names.filter(outdated).map((name) => caches.delete(name))));
  event.waitUntil(cleaned.then(() => self.clients.claim()));
});

// The cache comes first: with one bar of signal the network neither answers nor fails.
self.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  if (origin !== location.origin || !SHELL.files.includes(pathname)) return;
  const kept = caches.match(pathname, { cacheName: CACHE, ignoreVary: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});
