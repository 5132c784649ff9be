// A planner who is signed in can try the routes without making a token.
async function addCsrfToken(request) {
  if ((request.method ?? "GET") !== "GET") {
    const session = await (await fetch("/api/v1/session")).json();
    if (session.csrf_token) request.headers["X-CSRF-Token"] = session.csrf_token;
  }
  return request;
}

SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#reference",
  validatorUrl: null,
  requestInterceptor: addCsrfToken,
});
