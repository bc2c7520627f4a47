#pragma once

#include <httplib.h>

#include <cstddef>
#include <string>

#include "console/settings.hpp"

namespace railopt::cli {

inline constexpr std::size_t request_limit = io::limits::mebibyte;

/// Throws unless the request comes from the console's own page, or from no page at all. Any site that the controller
/// has open can make the browser send requests here, and can point a name of its own at this address.
inline void admit(const httplib::Request& request, int port) {
  const std::string host = request.get_header_value("Host");
  const auto is_host = [&](const std::string& name) {
    return host == name + ":" + std::to_string(port) || (port == 80 && host == name);
  };
  if (request.get_header_value_count("Host") != 1 || !(is_host("127.0.0.1") || is_host("localhost"))) {
    throw refusal{403, "The console answers only as 127.0.0.1 or localhost, on its own port."};
  }

  const std::string site = request.get_header_value("Sec-Fetch-Site");
  const bool follows_link = request.path == "/" && request.get_header_value("Sec-Fetch-Dest") == "document";
  if ((request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host) ||
      !(site.empty() || site == "same-origin" || site == "none" || follows_link)) {
    throw refusal{403, "The console takes no requests from other sites."};
  }

  if (request.method == "GET" || request.method == "HEAD") return;
  if (request.method != "POST") throw refusal{405, "The console takes only GET and POST."};
  // The library's own limit holds neither for chunks nor for what a body unpacks to.
  const std::string length = request.get_header_value("Content-Length");
  if (length.empty() || request.has_header("Transfer-Encoding")) throw refusal{411, "State the body's length."};
  const std::optional<int> bytes = io::parse_integer(length).value;
  if (!bytes || static_cast<std::size_t>(*bytes) > request_limit) throw refusal{413, "A request may have 1 MiB."};
  if (request.has_header("Content-Encoding") ||
      !request.get_header_value("Content-Type").starts_with("application/json")) {
    throw refusal{415, "Send plain application/json."};
  }
}

}  // namespace railopt::cli
