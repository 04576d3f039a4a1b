/* All that the firmware needs from a board. To port it, write these three functions. */
#ifndef BOARD_H
#define BOARD_H

#include "link/endpoint.h"

/* Starts the UART, with 8 data bits, no parity and one stop bit, and returns a running timer. */
ss_timer board_start(void);

/* Waits for the next byte from the UART. */
uint8_t board_read(void);

/* Returns once the UART has taken all the bytes. */
void board_write(const uint8_t *bytes, size_t length);

#endif
