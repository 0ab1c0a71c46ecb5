; Squares the length of a name. Most labels are used before their lines.
        ldx count
        lda #0
loop:   clc
        adc count
        dex
        beq done
        jmp loop
done:   rts
count:  .byte end - name
name:   .text "abc"
end:
