#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace Embrittle {

/// With the home directory for a leading "~/", unless there is a folder of that name.
std::filesystem::path with_home(const std::string &name, const std::filesystem::path &directory);

/// The file that a user means by `name`, which may have the backslashes of Windows.
std::filesystem::path typed_path(const std::string &name, const std::filesystem::path &directory);

/// For a list that is separated by ';', unless all of it is the name of one file.
std::vector<std::filesystem::path> typed_paths(const std::string &list,
                                               const std::filesystem::path &directory);

/// Without "." and "..", unless a link on the way makes that another file.
std::filesystem::path simplified(const std::filesystem::path &path);

} // namespace Embrittle
