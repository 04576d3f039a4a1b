/* Runs the fuzz target on each file named, so that the seeded test needs no libFuzzer. */
#include "target.h"

#include <assert.h>
#include <stdio.h>

int main(int count, char **names) {
    static uint8_t data[1 << 24];
    for (int i = 1; i < count; i++) {
        FILE *file = fopen(names[i], "rb");
        assert(file != NULL);
        const size_t size = fread(data, 1, sizeof data, file);
        fclose(file);
        printf("%s\n", names[i]);
        fflush(stdout);
        LLVMFuzzerTestOneInput(data, size);
    }
    return 0;
}
