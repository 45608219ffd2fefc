#include "typed_paths.h"

#include <embrittle/base/text.h>

#include "input_files.h"
#include "quotes.h"

#include <algorithm>

namespace Embrittle {
namespace fs = std::filesystem;

fs::path with_home(const std::string &name, const fs::path &directory) {
  const char *home = std::getenv("HOME"); // NOLINT(concurrency-mt-unsafe)
  return name.rfind("~/", 0) == 0 && home != nullptr && !is_there(directory / "~")
             ? fs::path(home) / name.substr(2)
             : directory / name;
}

fs::path simplified(const fs::path &path) {
  std::error_code ignored;
  const fs::path simple = path.lexically_normal();
  return is_there(path) && !fs::equivalent(path, simple, ignored) ? path : simple;
}

fs::path typed_path(const std::string &name, const fs::path &directory) {
  std::string with_slashes = name;
  std::replace(with_slashes.begin(), with_slashes.end(), '\\', '/');
  const fs::path usual = with_home(with_slashes, directory);
  return simplified(!is_there(usual) && is_there(directory / name) ? directory / name : usual);
}

std::vector<fs::path> typed_paths(const std::string &list, const fs::path &directory) {
  if (const fs::path whole = typed_path(list, directory); !list.empty() && is_there(whole))
    return {whole};
  std::vector<fs::path> paths;
  for (const std::string &name : split(list, ';'))
    paths.push_back(typed_path(unquoted(name), directory));
  return paths;
}

} // namespace Embrittle
