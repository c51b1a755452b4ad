(:header "The buffer's line-spacing overrides the frame's; a newline's can enlarge it"
 :text #("the buffer's 8 pixels, not the frame's 2
line-spacing 20
line-spacing 4
a row with no properties
"
         56 57 (line-spacing 20)
         71 72 (line-spacing 4))
 :columns 44
 :page-size "592px 274px"
 :frame-line-spacing 2
 :line-spacing 8)
