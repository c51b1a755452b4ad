(:header "With t, the newline has no say in the height of its row"
 :text #("small text, and a newline of the default size
small text, and a newline with line-height t
a row with no properties
"
         0 45 (face small)
         46 90 (face small)
         90 91 (line-height t))
 :columns 44
 :page-size "592px 206px"
 :faces ((small :height 0.7)))
