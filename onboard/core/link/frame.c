#include "link/frame.h"

enum {
    FULL_RUN = SS_COBS_RUN_BYTES + 1 /* the code of a run that no zero follows */
};

/* The CRC of any bytes followed by their own CRC, least significant byte first. */
static const uint32_t RESIDUE = UINT32_C(0x2144DF1C);

/* The reflected polynomial 0xEDB88320, applied to each half of a byte. */
static const uint32_t NIBBLE_CRC[16] = {
    0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
    0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C};

uint32_t ss_crc32(uint32_t crc, const uint8_t *bytes, size_t length) {
    crc = ~crc;
    for (size_t i = 0; i < length; i++) {
        crc ^= bytes[i];
        crc = crc >> 4U ^ NIBBLE_CRC[crc & 15U];
        crc = crc >> 4U ^ NIBBLE_CRC[crc & 15U];
    }
    return ~crc;
}

static void keep(ss_deframer *deframer, uint8_t byte) {
    if (deframer->length == sizeof deframer->bytes) {
        deframer->overflowed = true;
        return;
    }
    deframer->bytes[deframer->length++] = byte;
    deframer->crc = ss_crc32(deframer->crc, &byte, 1);
}

static bool finish(ss_deframer *deframer, ss_frame *frame) {
    const bool sound = !deframer->overflowed && deframer->left == 0 &&
                       deframer->length >= SS_FRAME_OVERHEAD_BYTES && deframer->crc == RESIDUE;
    if (sound) {
        const uint8_t *bytes = deframer->bytes;
        const uint32_t sequence = (uint32_t)bytes[1] << 24U | (uint32_t)bytes[2] << 16U |
                                  (uint32_t)bytes[3] << 8U | bytes[4];
        *frame = (ss_frame){bytes[0], sequence, bytes + SS_FRAME_HEADER_BYTES,
                            deframer->length - SS_FRAME_OVERHEAD_BYTES};
    } else if (deframer->code != 0) {
        deframer->damaged++;
    }
    deframer->crc = 0;
    deframer->length = 0;
    deframer->code = 0;
    deframer->left = 0;
    deframer->overflowed = false;
    return sound;
}

bool ss_deframe(ss_deframer *deframer, uint8_t byte, ss_frame *frame) {
    if (byte == 0) {
        return finish(deframer, frame);
    }
    if (deframer->left > 0) {
        deframer->left--;
        keep(deframer, byte);
        return false;
    }
    if (deframer->code != 0 && deframer->code != FULL_RUN) {
        keep(deframer, 0);
    }
    deframer->code = byte;
    deframer->left = (uint8_t)(byte - 1U);
    return false;
}

/* A frame being written: `code` is kept free for the length of the run that ends at `end`. */
typedef struct {
    uint8_t *code;
    uint8_t *end;
} stuffer;

static void close_run(stuffer *out) {
    *out->code = (uint8_t)(out->end - out->code);
    out->code = out->end++;
}

static void stuff(stuffer *out, const uint8_t *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] != 0) {
            *out->end++ = bytes[i];
        }
        if (bytes[i] == 0 || out->end - out->code == FULL_RUN) {
            close_run(out);
        }
    }
}

size_t ss_enframe(const ss_frame *frame, uint8_t wire[SS_MAX_WIRE_OUTPUT_BYTES]) {
    if (frame->length > SS_MAX_OUTPUT_BYTES) {
        return 0;
    }
    uint8_t header[SS_FRAME_HEADER_BYTES] = {frame->kind};
    ss_write_u32(header + 1, frame->sequence);
    const uint32_t crc =
        ss_crc32(ss_crc32(0, header, sizeof header), frame->payload, frame->length);
    uint8_t trailer[SS_FRAME_CRC_BYTES];
    ss_write_u32(trailer, __builtin_bswap32(crc));

    wire[0] = 0;
    stuffer out = {wire + 1, wire + 2};
    stuff(&out, header, sizeof header);
    stuff(&out, frame->payload, frame->length);
    stuff(&out, trailer, sizeof trailer);
    close_run(&out);
    *out.code = 0;
    return (size_t)(out.end - wire);
}
