(:header "A newline's line-spacing takes any height spec, and goes below the row"
 :text #("line-spacing 12
line-spacing 0.5
line-spacing (big . 1)
line-spacing (nil . 1)
a row with no properties
"
         15 16 (line-spacing 12)
         32 33 (line-spacing 0.5)
         55 56 (line-spacing (big . 1))
         78 79 (line-spacing (nil . 1)))
 :columns 44
 :page-size "592px 326px"
 :faces ((big :height 2.0)))
