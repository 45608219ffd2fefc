#include <embrittle/program.h>

int main(int argc, char *argv[]) {
  return Embrittle::run_program(argc, argv);
}
