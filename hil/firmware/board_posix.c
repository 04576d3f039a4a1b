/* A process as the board: standard input and output are its UART, and it has no timer. */
#define _POSIX_C_SOURCE 200809L

#include "board.h"

#include <stdio.h>
#include <stdlib.h>

ss_timer board_start(void) {
    /* On a terminal, standard output would otherwise be flushed at each byte 0x0A. */
    setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
    return (ss_timer){0};
}

uint8_t board_read(void) {
    const int byte = getchar_unlocked();
    if (byte == EOF) {
        exit(EXIT_SUCCESS);
    }
    return (uint8_t)byte;
}

void board_write(const uint8_t *bytes, size_t length) {
    if (fwrite(bytes, 1, length, stdout) != length || fflush(stdout) != 0) {
        exit(EXIT_FAILURE);
    }
}
