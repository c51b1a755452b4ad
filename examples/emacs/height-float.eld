(:header "A float multiplies the frame's default line height"
 :text #("a row with no properties
line-height 1.5
line-height 2.5
"
         40 41 (line-height 1.5)
         56 57 (line-height 2.5))
 :columns 44
 :page-size "592px 248px")
