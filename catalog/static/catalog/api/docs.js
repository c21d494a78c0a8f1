const root = document.getElementById("api-docs");

SwaggerUIBundle({
  domNode: root,
  url: root.dataset.schema,
  // Deep links put a link inside each button, which screen readers cannot reach.
  deepLinking: false,
  validatorUrl: null,
  // Lets someone who is logged in try a write without a token.
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = root.dataset.csrfToken;
    return request;
  },
});
