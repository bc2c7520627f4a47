#pragma once

#include <zip.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "railopt/io/csv_reader.hpp"

namespace railopt::io::detail {

/// The tables of a feed, in a zip or a folder, at its top or in the one folder below that holds `stop_times.txt`.
class gtfs_feed {
 public:
  explicit gtfs_feed(text_file source) : source_{std::move(source)} {
    if (std::filesystem::is_directory(source_.path)) {
      list_folder();
    } else {
      list_zip();
    }
    find_prefix();
  }

  [[nodiscard]] const std::filesystem::path& path() const { return source_.path; }
  [[nodiscard]] bool has(std::string_view table) const { return members_.contains(prefix_ + std::string{table}); }

  [[nodiscard]] csv_reader open(std::string_view table, name_list required) const {
    return {text(table), source_.path / find(table).name, {std::move(required)}};
  }

  /// Nothing for an optional table that is absent or has not even a header.
  [[nodiscard]] std::unique_ptr<csv_reader> open_optional(std::string_view table, name_list required) const {
    std::string content = has(table) ? text(table) : "";
    if (trimmed(content).empty()) return nullptr;
    return std::make_unique<csv_reader>(std::move(content), source_.path / find(table).name,
                                        csv_columns{std::move(required)});
  }

 private:
  struct member {
    std::string name;
    zip_uint64_t index = 0;
  };

  void add(const std::string& name, zip_uint64_t index) {
    std::string key = folded(name);
    std::ranges::replace(key, '\\', '/');
    if (key.find("__macosx/") == std::string::npos) members_.try_emplace(key, member{name, index});
  }

  void list_folder() {
    namespace fs = std::filesystem;
    for (fs::recursive_directory_iterator entry{source_.path, fs::directory_options::skip_permission_denied};
         entry != fs::recursive_directory_iterator{}; ++entry) {
      if (entry.depth() > 0) entry.disable_recursion_pending();
      add(entry->path().lexically_relative(source_.path).generic_string(), 0);
    }
  }

  void list_zip() {
    int code = 0;
    zip_.reset(zip_open(source_.path.string().c_str(), ZIP_RDONLY, &code));
    if (!zip_) {
      throw input_error{{source_.path},
                        code == ZIP_ER_NOENT ? "there is no such file" : "this is not a whole zip file",
                        "Name a GTFS zip or a folder of its files; if it was downloaded, download it again."};
    }
    const auto count = static_cast<zip_uint64_t>(zip_get_num_entries(zip_.get(), 0));
    for (zip_uint64_t index = 0; index < count; ++index) {
      if (const char* name = zip_get_name(zip_.get(), index, 0)) add(name, index);
    }
  }

  void find_prefix() {
    const std::string anchor = "stop_times.txt";
    if (members_.contains(anchor)) return;
    for (const auto& [key, file] : members_) {
      if (!key.ends_with("/" + anchor)) continue;
      if (!prefix_.empty())
        throw input_error{{source_.path}, "there are several feeds in it", "Unpack it and name one."};
      prefix_ = key.substr(0, key.size() - anchor.size());
    }
  }

  [[nodiscard]] const member& find(std::string_view table) const {
    if (has(table)) return members_.at(prefix_ + std::string{table});
    const bool nested = std::ranges::any_of(members_, [](const auto& entry) { return entry.first.ends_with(".zip"); });
    throw input_error{{source_.path},
                      "the feed has no " + std::string{table},
                      nested ? "It holds other zip files: unpack it and name one of those."
                             : "A feed needs stops.txt, trips.txt, stop_times.txt and a calendar."};
  }

  [[nodiscard]] std::string text(std::string_view table) const {
    const member& file = find(table);
    const text_file named{source_.path / file.name, source_.encoding};
    return zip_ ? decode_text(unpack(file.index, named.path), named) : read_text(named);
  }

  /// Judged by its declared size before anything is unpacked, and never unpacked beyond that.
  [[nodiscard]] std::string unpack(zip_uint64_t index, const std::filesystem::path& name) const {
    const auto damaged = [&](const std::string& cause) {
      return input_error{{name}, "cannot be unpacked (" + cause + ")", "Download or pack the feed again."};
    };
    zip_stat_t sizes;
    if (zip_stat_index(zip_.get(), index, 0, &sizes) != 0) throw damaged(zip_strerror(zip_.get()));
    if (sizes.size > limits::table_bytes) refuse_size(name, limits::table_bytes);
    const std::uintmax_t packed = std::min<std::uintmax_t>(sizes.comp_size, std::filesystem::file_size(source_.path));
    if (sizes.size > limits::case_bytes && sizes.size / limits::zip_ratio > packed) {
      throw input_error{{name},
                        "it unpacks to more than the limit of " + std::to_string(limits::zip_ratio) + " times its size",
                        "If it is a real timetable, unpack the zip and name the folder."};
    }
    const auto close = [](zip_file_t* handle) { zip_fclose(handle); };
    const std::unique_ptr<zip_file_t, decltype(close)> file{zip_fopen_index(zip_.get(), index, 0), close};
    if (!file) throw damaged(zip_strerror(zip_.get()));
    // One byte more than declared: reading to the very end is what makes libzip compare the checksum.
    std::string bytes(sizes.size + 1, '\0');
    std::size_t filled = 0;
    for (zip_int64_t got = 1; got > 0 && filled < bytes.size(); filled += static_cast<std::size_t>(got)) {
      got = zip_fread(file.get(), bytes.data() + filled, bytes.size() - filled);
      if (got < 0) throw damaged(zip_file_strerror(file.get()));
    }
    if (filled != sizes.size) throw damaged("its size is not the one declared");
    bytes.pop_back();
    return bytes;
  }

  struct discard {
    void operator()(zip_t* archive) const { zip_discard(archive); }
  };

  text_file source_;
  std::unique_ptr<zip_t, discard> zip_;
  std::map<std::string, member> members_;
  std::string prefix_;
};

}  // namespace railopt::io::detail
