#include "input_files.h"

namespace Embrittle {
namespace {
std::function<void(const std::filesystem::path &)> current_listener;
} // namespace

InputFileWatch::InputFileWatch(std::function<void(const std::filesystem::path &)> listener) {
  current_listener = std::move(listener);
}

InputFileWatch::~InputFileWatch() {
  current_listener = nullptr;
}

void note_input_file(const std::filesystem::path &file) {
  if (current_listener)
    current_listener(file);
}

} // namespace Embrittle
